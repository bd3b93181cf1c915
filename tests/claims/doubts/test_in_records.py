"""The default policy is 40,000 kg at 0.50 €, and hail of 25 % makes it owed 4,500 €."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from claims.doubts import register
from claims.doubts.register import open_doubts, refresh_doubts
from claims.doubts.sources import record_of
from claims.doubts.wording import fact_in_words
from claims.models import Appraisal, Claim, Damage, Doubt, InstallationDamage
from office.roles import ADJUSTER, STAFF
from policies.models import Installation
from policies.services.amendment_lines import Request
from policies.services.amendments import request_amendment
from policies.services.collection import record_payment
from policies.services.edits import save_records
from tariffs.rulebook.tables.amendments import AmendmentKind, Insurance
from tests.support.field import assigned_claim, file_acta, typed_pct
from tests.support.issuing import become_creditor, debit_all, draft, issue
from tests.support.records import hailed_declaration, make_damage, make_declaration, make_parcel, user_with

pytestmark = pytest.mark.usefixtures("office")

CALATAYUD = {"province_id": 50, "comarca": 3, "sigpac": "50:67:0:0:1:1:1", "zone": "I", "variety_group": 3}
USUAL = {"hail": "damage-10", "frost": "covered"}
GRAPES = {"crop": "table_grape", "province_id": 30, "comarca": 4, "sigpac": "30:19:0:0:1:1:1"}


def stakes(declaration):
    doubts = open_doubts(declaration.pk)
    for doubt in doubts:
        assert all(fact_in_words(fact).clause and record_of(doubt, fact) for fact in doubt.facts)
    return [(doubt.code, doubt.at_stake) for doubt in doubts]


def words(declaration):
    return [fact_in_words(fact).text for doubt in open_doubts(declaration.pk) for fact in doubt.facts]


def hailed(declaration=None, on=date(2025, 7, 5), **fields):
    parcel = make_parcel(declaration or make_declaration(), **fields)
    make_damage(parcel, on=on)
    return parcel


def grape_policy():
    options = {"hail": "damage-10", "frost": "excluded", "rain": "covered"}
    return make_declaration("grape-2022", options=options, cover_from=date(2022, 2, 1))


def test_an_ordinary_policy_has_no_doubt():
    assert stakes(hailed_declaration()) == []


def test_a_batch_takes_no_more_queries_for_being_larger():
    counts = []
    for size in (2, 6):
        ids = [hailed(price=50).declaration_id for _ in range(size)]
        with CaptureQueriesContext(connection) as queries:
            refresh_doubts(ids)
        counts.append(len(queries))
    assert counts[1] <= counts[0]
    assert Doubt.objects.open().count() == 8


def test_a_price_is_doubted_against_an_illustrative_limit_and_says_so():
    declaration = hailed(price=50).declaration
    # 22.5 % of 40,000 kg, at 50 € and at the lowest price, 0.05 €.
    assert stakes(declaration) == [("price_outside_limits", 450000 - 450)]
    assert Doubt.objects.get().facts[0]["basis"] == "illustrative"


def test_a_price_on_a_parcel_that_adds_nothing_is_not_doubted():
    declaration = hailed_declaration()
    make_parcel(declaration, price=50)
    assert stakes(declaration) == []


@pytest.mark.parametrize(("expected_kg", "expected"), [(None, [("yield_above_limit", 1125)]), (30000, [])])
def test_a_yield_above_the_annex_is_doubted_where_it_is_paid_on(expected_kg, expected):
    parcel = hailed(age_years=10, **CALATAYUD)
    Appraisal.objects.create(parcel=parcel, expected_kg=expected_kg)
    assert stakes(parcel.declaration) == expected  # 22.5 % of the 10,000 kg above 15,000 kg/ha


@pytest.mark.parametrize(("age", "codes"), [(None, ["missing_ceiling"]), (10, [])])
def test_an_early_frost_needs_the_age_that_gives_its_ceiling(age, codes):
    parcel = make_parcel(make_declaration(), insured_kg=30000, age_years=age, **CALATAYUD)
    Appraisal.objects.create(parcel=parcel, stages={"bud": "2025-02-20"})
    make_damage(parcel, 60, "frost", date(2025, 3, 20))
    assert [code for code, _stake in stakes(parcel.declaration)] == codes


@pytest.mark.parametrize(
    ("day", "expected"), [(date(2022, 10, 5), [("end_of_cover", 4500)]), (date(2022, 7, 5), [])]
)
def test_an_end_of_cover_not_on_offer_is_doubted_for_a_loss_after_the_true_one(day, expected):
    parcel = hailed(grape_policy(), day, variety="cardinal", cover_until=date(2022, 12, 31), **GRAPES)
    assert stakes(parcel.declaration) == expected


def test_a_crop_outside_its_territory_is_doubted():
    place = GRAPES | {"province_id": 33, "comarca": 2, "sigpac": "33:1:0:0:1:1:1"}
    parcel = hailed(grape_policy(), date(2022, 7, 5), cover_until=date(2022, 9, 30), **place)
    assert stakes(parcel.declaration) == [("not_offered", 4500)]


def netted(parcel, **fields):
    net = Installation.objects.create(
        **{"parcel": parcel, "kind": "hail_net", "capital": 20000, "units": 20000, "age_years": 2} | fields
    )
    costs = {"replacement_value": 20000, "structural": True, "rebuilt": True, "other_cost": 8000}
    InstallationDamage.objects.create(claim=Claim.objects.get(), installation=net, **costs)
    return net


def test_an_installation_priced_outside_the_limits_is_doubted():
    parcel = hailed()
    netted(parcel, units=100)
    assert stakes(parcel.declaration) == [("not_offered", 8000)]


def test_a_reference_with_no_recinto_is_doubted_until_it_is_completed_or_penalised():
    parcel = hailed(sigpac="25:900:0:0:1:1")
    assert stakes(parcel.declaration) == [("missing_recinto", 450)]
    Appraisal.objects.create(parcel=parcel, sigpac_wrong=True)
    assert stakes(parcel.declaration) == []


@pytest.mark.parametrize(
    ("twin", "is_duplicate"),
    [
        ({}, True),
        ({"sigpac": "25:900:0:0:1:1"}, True),
        ({"sigpac": ""}, True),
        ({"sigpac": "", "area_ha": 3}, False),
        ({"sigpac": "25:900:0:0:1:1:11"}, False),
        ({"crop": "nectarine"}, False),
        ({"age_years": 4}, False),
    ],
)
def test_a_holder_insures_a_recinto_and_crop_once(twin, is_duplicate):
    first = hailed(age_years=8).declaration
    make_parcel(make_declaration(holder=first.holder), **twin)
    assert stakes(first) == [("duplicate_policy", 4500)] * is_duplicate


@pytest.mark.parametrize("other", [{"plan": "fruit-2018"}, {"state": "void"}, {"holder": None}])
def test_another_season_a_void_policy_or_another_holder_is_no_duplicate(other):
    first = hailed_declaration()
    fields = {name: value for name, value in ({"holder": first.holder} | other).items() if value}
    make_parcel(make_declaration(**fields))
    assert stakes(first) == []


@pytest.mark.parametrize(("twin", "expected"), [({}, [("duplicate_parcel", 4500)]), ({"area_ha": 3}, [])])
def test_a_row_repeated_under_another_number_is_doubted_and_a_split_recinto_is_not(twin, expected):
    first = hailed()
    hailed(first.declaration, sigpac=first.sigpac, **twin)
    assert stakes(first.declaration) == expected


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ({"cover_from": date(2025, 7, 10)}, {"cover_from": date(2025, 1, 25)}, 4500),
        ({"cover_from": date(2025, 1, 25)}, {"cover_from": date(2025, 1, 20)}, None),
        ({"options": {"hail": "absolute-15", "frost": "covered"}}, {"options": USUAL}, 4500 - 2000),
        ({"options": USUAL}, {"options": {"hail": "absolute-15", "frost": "covered"}}, None),
    ],
)
def test_a_cover_changed_after_the_loss_is_doubted_where_it_raises_the_net(before, after, expected):
    declaration = hailed_declaration(**before)
    vars(declaration).update(after)
    save_records([declaration], by=user_with(STAFF, "marta"))

    assert stakes(declaration) == ([("cover_changed_after_loss", expected)] if expected else [])
    assert all("marta" in text for text in words(declaration))


@pytest.fixture
def signed():
    parcel = make_parcel(make_declaration())
    file_acta(assigned_claim(user_with(ADJUSTER), parcel), {"1": typed_pct("25") | {"expected_kg": "30.000"}})
    return parcel


def test_a_signed_acta_and_its_revision_raise_nothing(signed):
    file_acta(Claim.objects.get(), {"1": typed_pct("60")})
    assert not Doubt.objects.exists()
    assert stakes(signed.declaration) == []


def test_a_change_to_a_signed_figure_says_who_when_and_from_what_to_what(signed):
    appraisal = Appraisal.objects.get()
    appraisal.expected_kg, appraisal._history_user = 40000, user_with(STAFF, "marta")
    appraisal.save()
    when = timezone.localtime(appraisal.history.first().history_date)

    assert stakes(signed.declaration) == [("differs_from_acta", 1125)]
    assert words(signed.declaration) == [
        "Parcela 1: «Producción real esperada (kg)» pasa de 30.000 a 40.000. "
        f"Difiere del acta firmada. (marta, {when:%d/%m/%Y %H:%M})"
    ]


def test_a_signed_damage_that_is_deleted_or_moved_out_of_cover_is_doubted(signed):
    claim = Claim.objects.get()
    claim.occurred_on = date(2024, 7, 5)
    claim.save()
    assert stakes(signed.declaration) == [("differs_from_acta", 3375)]
    assert "«Fecha del siniestro» pasa de 05/07/2025 a 05/07/2024" in words(signed.declaration)[0]

    Damage.objects.get().delete()
    assert stakes(signed.declaration) == [("differs_from_acta", 3375)]
    assert "se quita, daño del 25" in words(signed.declaration)[0]


def test_the_office_may_add_the_dates_that_an_acta_left_blank(signed):
    Appraisal.objects.update(stages={"bud": "2025-02-20"}, harvested_on=date(2025, 7, 1))
    assert stakes(signed.declaration) == []


def test_a_raise_is_measured_from_the_policy_as_it_first_came_and_closes_when_undone():
    clerk, parcel = user_with(STAFF), hailed()
    for kilos, expected in ((50000, 1125), (60000, 2250), (40000, None), (30000, None)):
        parcel.insured_kg = Decimal(kilos)
        save_records([parcel], by=clerk)
        assert stakes(parcel.declaration) == ([("raised_after_loss", expected)] if expected else [])


def test_a_raise_before_the_loss_is_no_doubt(monkeypatch):
    now = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now.replace(year=2025, month=3, day=1))
    parcel = make_parcel(make_declaration())
    monkeypatch.setattr(timezone, "now", lambda: now.replace(year=2025, month=4, day=1))
    parcel.insured_kg = Decimal(50000)
    parcel.save()
    monkeypatch.undo()
    make_damage(parcel)
    assert stakes(parcel.declaration) == []


def test_a_parcel_or_a_capital_added_after_the_loss_is_a_raise():
    clerk, first = user_with(STAFF), hailed()
    net = netted(first, capital=4000)
    net.capital = Decimal(20000)
    second = type(first).objects.get()
    second.pk, second.number, second.sigpac, second._state.adding = None, 2, "25:900:0:0:1:2:1", True
    save_records([net, second], by=clerk)
    make_damage(second)

    # The second parcel's 4,500 €, and the net's 8,000 € in place of a fifth of them.
    assert stakes(first.declaration) == [("raised_after_loss", 4500 + 8000 - 1600)]


def test_an_amendment_is_no_raise():
    clerk, options = user_with(STAFF), {"hail": "damage-10", "frost": "excluded"}
    parcel = make_parcel(make_declaration(options=options), age_years=8, variety_group=3)
    request = Request(
        AmendmentKind("modification"), Insurance("principal"), date(2025, 3, 10), {1: Decimal(50000)}, ()
    )
    receipt = request_amendment(declaration=parcel.declaration, request=request, by=clerk).receipt
    record_payment(receipt=receipt, amount=receipt.amount, paid_on=date(2025, 3, 11), by=clerk)
    make_damage(parcel)

    parcel.refresh_from_db()
    assert (parcel.insured_kg, stakes(parcel.declaration)) == (50000, [])


def test_a_debited_premium_is_awaited_until_it_is_collected():
    clerk, declaration = user_with(STAFF), draft()
    become_creditor()
    issue(declaration, clerk, "direct_debit")
    make_damage(declaration.parcels.get())
    assert stakes(declaration) == [("premium_uncollected", 4500)]

    debit_all(clerk)
    assert stakes(declaration) == []


def test_a_check_that_fails_is_a_doubt_and_not_a_pass(monkeypatch):
    declaration = hailed_declaration()
    monkeypatch.setattr(register, "doubts_in_case", lambda *args, **kwargs: 1 / 0)
    assert stakes(declaration) == [("unchecked", 4500)]
