from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from python_calamine import CalamineWorkbook

from claims.models import Claim
from common.lookups import ids_of
from office.dashboard import review
from office.dashboard.season import insured_capital
from office.roles import ADJUSTER, AUDITOR, MANAGER, STAFF
from policies.models import Declaration, Receipt
from policies.services.receipts import issue_receipt
from tests.support.issuing import draft, issue
from tests.support.payments import approved
from tests.support.records import (
    hailed_declaration,
    make_damage,
    make_declaration,
    make_parcel,
    settled,
    user_with,
)

SUMMARY, REVIEW = "/admin/season/summary/", "/admin/season/review/"


def values(figures):
    return {str(figure.label): figure.value for figure in figures}


@pytest.fixture
def manager(signed_in):
    """4,500 € approved; 7,200 € in draft, for hail of 10 % and 30 %; and one claim not yet valued."""
    client = signed_in(MANAGER)
    approved(client.user)
    parcel = make_parcel(make_declaration(), comarca=6)
    make_damage(parcel, 10, on=date(2025, 6, 8))
    make_damage(parcel, 30, on=date(2025, 6, 9))
    settled(parcel.declaration)
    waiting = make_parcel(make_declaration(), insured_kg=Decimal("1000.10"), price=Decimal("0.333333"))
    Claim.objects.create(
        declaration=waiting.declaration, risk="hail", occurred_on=date(2025, 6, 9), state="notified"
    )
    void = settled(hailed_declaration()).declaration
    Declaration.objects.filter(pk=void.pk).update(state="void")
    return client


def test_the_headlines_count_only_policies_in_force(manager):
    headlines = values(manager.get(SUMMARY).context["season"].headlines)
    assert headlines["Capital asegurado en producción"] == Decimal("40333.37")
    assert headlines["Indemnizaciones calculadas"] == 11_700
    assert headlines["Coste pendiente estimado"] == 11_700 + 11_700 // 3


def test_a_line_is_shared_among_its_dates_and_each_figure_opens_its_records(manager):
    charts = manager.get(SUMMARY).context["season"].indemnities
    assert [figure.value for figure in charts[2].figures] == [1800, 5400, 4500]
    for chart in charts:
        assert chart.total.value == 11_700
        for figure in chart.figures:
            assert manager.get(figure.url).context["total"] == figure.value


def test_counts_open_lists_of_the_same_length(manager):
    season = manager.get(SUMMARY).context["season"]
    for figure in (*season.headlines, *season.claims.figures, *season.outstanding.figures):
        if not figure.url.startswith("#"):
            listed = manager.get(figure.url).context["cl"].result_count
            assert (
                listed == figure.value
                if isinstance(figure.value, int)
                else bool(listed) == bool(figure.value)
            )


def test_the_loss_ratio_leaves_out_policies_of_unknown_premium(manager):
    assert manager.get(SUMMARY).context["season"].ratio.pct is None
    policy = draft()
    receipt = issue(policy, user_with(STAFF))
    Receipt.objects.update(state="paid")
    Declaration.objects.filter(pk=policy.pk).update(state="in_force", cover_from=date(2025, 2, 17))
    make_damage(policy.parcels.get())
    settled(policy)
    ratio = manager.get(SUMMARY).context["season"].ratio
    assert (ratio.policies, ratio.indemnity, ratio.illustrative) == (1, 4500, True)
    assert ratio.premium == Decimal(receipt.quote["net_premium"])
    assert "4.500,00" in manager.get(f"{SUMMARY}premiums/").text


def test_the_downloads_hold_the_pages_figures(manager):
    book = CalamineWorkbook.from_filelike(BytesIO(manager.get(f"{SUMMARY}xlsx/").getvalue()))
    assert book.get_sheet_by_name("Indemnizaciones por riesgo").to_python()[1:] == [
        ["Pedrisco", 11_700],
        ["Total", 11_700],
    ]
    assert manager.get(f"{SUMMARY}pdf/").getvalue().startswith(b"%PDF")


def test_only_managers_and_auditors_see_the_season(signed_in):
    for role, status in ((AUDITOR, 200), (STAFF, 403), (ADJUSTER, 403)):
        client = signed_in(role)
        assert {client.get(url).status_code for url in (SUMMARY, REVIEW, f"{SUMMARY}xlsx/")} == {status}


def test_an_adjuster_is_compared_with_the_others_in_the_same_storm(signed_in):
    client, ana, blas = signed_in(MANAGER), user_with(ADJUSTER, "ana"), user_with(ADJUSTER, "blas")
    for adjuster, pct in ((ana, 20), (ana, 30), (blas, 55)):
        policy = hailed_declaration(pct)
        policy.claims.update(adjuster=adjuster)
        make_damage(policy.parcels.get(), 15, on=date(2025, 6, 1))
        settled(policy)
    work = client.get(REVIEW).context["storms"][0].work
    assert [(each.adjuster, each.parcels, each.mean_pct, each.gap) for each in work] == [
        ("blas", 1, 55, 30),
        ("ana", 2, 25, -30),
    ]
    assert client.get(work[1].url).context["cl"].result_count == 2


@pytest.mark.parametrize(("pct", "near"), [("27.99", False), ("28", True), ("32", True), ("32.00001", False)])
def test_a_farm_within_two_points_of_its_minimum_is_flagged(signed_in, pct, near):
    client = signed_in(MANAGER)
    settlement = settled(hailed_declaration(Decimal(pct), module="1", options={"farm_deductible": "flat-30"}))
    assert settlement.lines.get().farm["minimum_pct"] == "30"
    assert bool(client.get(REVIEW).context["storms"][0].near_minimum) is near
    assert ("dos puntos" in client.get(settlement.get_absolute_url()).text) is near


def test_the_review_shows_the_farms_nearest_their_minimum_and_links_to_them_all(signed_in, monkeypatch):
    monkeypatch.setattr(review, "NEAREST_SHOWN", 2)
    client = signed_in(MANAGER)
    for pct in ("28", "29.5", "31", "40"):
        settled(hailed_declaration(Decimal(pct), module="1", options={"farm_deductible": "flat-30"}))

    page = client.get(REVIEW)

    (storm,) = page.context["storms"]
    assert [line.margin_pct for line in storm.near_minimum] == [Decimal("-0.5"), 1]
    assert "Ver las 3" in page.text
    listed = client.get(storm.near_minimum_url).context["page"]
    assert [line.margin_pct for line in listed] == [Decimal("-0.5"), 1, -2]
    assert client.get(storm.near_minimum_url.replace("hail", "frost")).status_code == 404


def test_a_refund_lowers_the_premium_in_proportion_and_only_where_the_premium_is_known(signed_in):
    client, clerk = signed_in(MANAGER), user_with(STAFF)
    subscribed, loaded = draft(), draft()
    premium = issue(subscribed, clerk)
    for policy in (subscribed, loaded):
        issue_receipt(declaration=policy, by=clerk, kind=Receipt.Kind.REFUND, amount=-premium.amount)
    Receipt.objects.update(state="paid")
    Declaration.objects.update(state="in_force", cover_from=date(2025, 2, 17))

    ratio = client.get(SUMMARY).context["season"].ratio

    assert (ratio.policies, ratio.premium) == (1, 0)


def test_the_insured_capital_adds_complementary_kilos_and_seedlings(office):
    policy = make_declaration()
    make_parcel(policy, insured_kg=Decimal("0.10"), complementary_kg=Decimal("1000.20"), price=Decimal(2))
    make_parcel(policy, insured_kg=None, seedlings=300, price=Decimal(2))
    assert insured_capital(ids_of(Declaration.objects.all())) == Decimal("2600.60")
