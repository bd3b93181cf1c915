from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from claims.importing import import_appraisals
from claims.models import Claim, Damage
from claims.notices.cover import cover_of_notice
from claims.notices.moves import register_notice, reopen_claim, withdraw_claim
from claims.notices.policy_search import find_policies
from claims.notices.timeline import timeline_of
from claims.notices.visits import announce_visit, assign_adjuster, by_urgency
from common.problems import Refused
from office.roles import ADJUSTER, AUDITOR, STAFF
from policies.models import InsuredParcel
from tests.support import admin_pages as pages
from tests.support.records import make_damage, make_declaration, make_holder, make_parcel, user_with
from tests.support.sheets import appraisals

LOSS = date(2025, 7, 5)
NOTICE = "admin:claims_claim_notice"


@pytest.fixture
def staff(signed_in):
    return signed_in(STAFF)


@pytest.fixture
def parcel(office):
    holder = make_holder(nif="14167864W", name="Núria Peña Ávila")
    return make_parcel(make_declaration(number="A-1", holder=holder))


def notify(staff, *parcels, risk="hail", on=LOSS, after=2, **more):
    dates = {"occurred_on": on, "notified_on": on + timedelta(after)}
    return register_notice(
        declaration=parcels[0].declaration, parcels=parcels, risk=risk, by=staff.user, **dates, **more
    )


def kinds(claim):
    return list(claim.events.values_list("kind", flat=True))


def state(claim):
    return Claim.objects.get(pk=claim.pk).state


@pytest.mark.parametrize(
    ("plan", "days", "waived"),
    [
        ("fruit-2024", [7, 7, 20, 20], ["hail", "fire", "wind"]),
        ("fruit-2018", [7, 7, 20, 20], ["hail", "fire", "wind"]),
        ("persimmon-2012", [7, 7, 20, 20], ["hail", "fire", "wind"]),
        ("grape-2022", [7, 7, 7, 20], []),
        ("nuts-2021", [7, 7, 7, 30], []),
    ],
)
def test_the_deadline_and_its_exemptions_are_those_of_the_plan(staff, plan, days, waived):
    def noticed(**facts):
        return notify(staff, make_parcel(make_declaration(plan)), **facts)

    risks = ["hail", "fire", "wind", "frost"]
    assert [(noticed(risk=risk).inspection_due_on - date(2025, 7, 7)).days for risk in risks] == days
    assert [risk for risk in risks if noticed(risk=risk, quantity_lost=False).exemption] == waived
    assert [noticed(after=after).exemption for after in (20, 21)] == ["", "late_notice"]
    harvests = [noticed(expected_harvest_on=LOSS + timedelta(left)) for left in (31, 30, -1)]
    assert [claim.exemption for claim in harvests] == ["", "near_harvest", "near_harvest"]
    assert harvests[1].inspection_due_on is None


@pytest.mark.parametrize(
    "text", ["es 14.167.864-w", "avila nuria", "PEÑA", "a-1", "25/900/0/0/1/1", "25900000000010000100001"]
)
def test_one_box_finds_only_the_policy_in_force(parcel, text):
    make_parcel(make_declaration(state="draft", holder=parcel.declaration.holder))
    make_parcel(make_declaration(), sigpac="25:900:0:0:1:11:1")
    assert list(find_policies(text)) == [parcel.declaration]


def test_cover_is_judged_for_each_guarantee_and_lateness_cites_its_clause(parcel):
    def judged(risk="hail", on=LOSS, after=2):
        return cover_of_notice(
            parcel.declaration, risk=risk, occurred_on=on, notified_on=on + timedelta(after)
        )[1]

    assert judged().covered == ["production", "plantation"]
    assert [judged(after=days).in_time for days in (7, 8)] == [True, False]
    assert judged(after=8).notice_clause == "22ª"
    assert judged(on=date(2025, 12, 20)).covered == ["plantation"]
    early = judged(on=date(2025, 1, 24))
    assert (early.covered, early.in_time) == ([], None)


def test_checking_stores_nothing_and_warns_of_a_duplicate(staff, parcel):
    notify(staff, parcel)
    url = staff.get(reverse(NOTICE), {"q": "A-1"}).url
    page = pages.submit(
        staff, url, risk="hail", occurred_on="07/07/2025", notified_on="16/07/2025", check="1"
    ).text
    for words in ("Posible duplicado", "Comunicado tarde", "23/07/2025"):
        assert words in page
    assert Claim.objects.count() == 1


@pytest.mark.parametrize("all_at_once", [True, False])
def test_500_parcels_are_notified_together(staff, parcel, all_at_once):
    fields = InsuredParcel.objects.values().get() | {"id": None}
    InsuredParcel.objects.bulk_create(
        InsuredParcel(**fields | {"number": number}) for number in range(2, 501)
    )
    ticks = (
        {"all_parcels": "on"}
        if all_at_once
        else {"parcels": list(InsuredParcel.objects.values_list("pk", flat=True))}
    )
    url = f"{reverse(NOTICE)}?declaration={parcel.declaration_id}"
    response = pages.save(staff, url, risk="hail", occurred_on="05/07/2025", **ticks)
    assert "Parcelas comunicadas (500)" in pages.words_of(staff, response.url)


def test_the_same_loss_takes_more_parcels_and_reopens(staff, parcel):
    claim, other = make_damage(parcel).claim, make_parcel(parcel.declaration)
    assert notify(staff, other) == claim
    claim.refresh_from_db()
    assert (claim.state, claim.inspection_due_on) == ("notified", date(2025, 7, 14))
    assert set(claim.parcels.all()) == {parcel, other}
    assert kinds(claim) == ["notified", "reopened"]


def test_an_amendment_recomputes_the_deadline(staff, parcel):
    claim = notify(staff, parcel)
    pages.save(staff, pages.url_of(claim), risk="frost", parcels=parcel.pk)
    assert Claim.objects.get().inspection_due_on == date(2025, 7, 27)
    assert kinds(claim) == ["notified", "amended"]
    assert pages.errors_of(pages.submit(staff, pages.url_of(claim), parcels=[])).keys() == {"parcels"}


def test_a_withdrawn_claim_takes_no_damage_and_files_pass_it_by(staff, parcel):
    claim = notify(staff, parcel)
    pages.save(staff, pages.url_of(claim, "withdraw"), reason="Error")
    response = pages.submit(staff, pages.add_url(Damage, claim=claim), parcel=parcel.pk, pct="5")
    assert "anulado" in pages.errors_of(response)["__all__"]
    import_appraisals(appraisals(), by=None)
    assert Damage.objects.get().claim != claim
    assert staff.post(pages.url_of(claim, "delete"), {"post": "yes"}).status_code == 403
    assert "Editar" not in pages.words_of(staff, claim.get_absolute_url())
    assert (
        "Anulado" in pages.errors_of(pages.submit(staff, pages.url_of(claim), parcels=parcel.pk))["__all__"]
    )


def test_a_claim_is_appraised_once_every_parcel_has_a_damage(staff, parcel):
    other = make_parcel(parcel.declaration)
    claim = notify(staff, parcel, other)
    pages.save(staff, pages.add_url(Damage, claim=claim), parcel=other.pk, pct="0")
    assert state(claim) == "notified"
    with pytest.raises(Refused, match="daños tasados"):
        withdraw_claim(claim=claim, reason="", by=staff.user)
    import_appraisals(appraisals({"fecha_comunicacion": ""}), by=staff.user)
    assert (state(claim), Claim.objects.get().notified_on) == ("appraised", date(2025, 7, 7))
    entries = timeline_of(claim)
    assert [entry.what for entry in entries] == [
        "Siniestro comunicado",
        *["Daños anotados"] * 2,
        "Tasación firmada",
    ]
    assert "fichero" in entries[2].detail
    assert {entry.who for entry in entries} == {staff.user.username}
    staff.post(pages.url_of(other.damages.get(), "delete"), {"post": "yes"})
    assert state(claim) == "notified"


def test_a_file_may_repeat_a_disputed_damage_but_not_change_it(parcel):
    make_damage(parcel, 25)
    Claim.objects.update(state="disputed")
    import_appraisals(appraisals(), by=None)
    with pytest.raises(Refused, match="contradictoria"):
        import_appraisals(appraisals({"dano_pct": "30"}), by=None)
    assert Damage.objects.get().pct == 25


def test_a_policy_with_claims_cannot_go_back_to_draft(staff, parcel):
    notify(staff, parcel)
    pages.save(staff, pages.url_of(parcel.declaration), state="draft")
    parcel.declaration.refresh_from_db()
    assert parcel.declaration.state == "in_force"


def test_a_visit_needs_48_hours_unless_the_grower_agrees(staff, parcel):
    claim, adjuster = notify(staff, parcel), user_with(ADJUSTER)
    with pytest.raises(Refused, match="peritar"):
        assign_adjuster(claims=[claim], adjuster=staff.user, by=staff.user)
    pages.save(staff, pages.url_of(claim, "assign"), adjuster=adjuster.pk)
    soon = timezone.now() + timedelta(hours=47, minutes=59)
    with pytest.raises(Refused, match="48 horas"):
        announce_visit(claim=claim, visit_at=soon, by=adjuster)
    with pytest.raises(PermissionDenied):
        announce_visit(claim=claim, visit_at=soon, grower_agreed=True, by=user_with(ADJUSTER))
    announce_visit(claim=claim, visit_at=soon, grower_agreed=True, by=adjuster)
    later = timezone.localtime(soon + timedelta(minutes=5))
    pages.save(staff, pages.url_of(claim, "visit"), visit_at=f"{later:%d/%m/%Y %H:%M}")
    assert kinds(claim) == ["notified", "assigned", "visit_announced", "visit_announced"]


def test_claims_are_assigned_by_comarca_and_from_the_list(staff, parcel):
    here, there = notify(staff, parcel), notify(staff, make_parcel(make_declaration(), comarca=8))
    first, second = user_with(ADJUSTER), user_with(ADJUSTER)
    pages.save(staff, reverse("admin:claims_claim_by_comarca"), comarcas="25:9", adjuster=first.pk)
    assert (state(here), state(there)) == ("assigned", "notified")
    asked = staff.post(
        pages.list_url(Claim), {"action": "assign_selected", "_selected_action": there.pk, "index": 0}
    )
    staff.post(pages.list_url(Claim), pages.inputs_of(asked).values | {"adjuster": second.pk})
    assert dict(Claim.objects.values_list("pk", "adjuster")) == {here.pk: first.pk, there.pk: second.pk}


def test_the_list_filters_searches_and_orders_by_urgency(staff, parcel):
    done = make_damage(parcel, risk="wind").claim
    fresh = notify(staff, make_parcel(make_declaration(), comarca=8), on=timezone.localdate(), after=0)
    late = notify(staff, parcel)

    def listed(**query):
        return set(staff.get(pages.list_url(Claim), query).context["cl"].result_list)

    assert listed(overdue="yes") == {late}
    assert listed(comarca="25:9") == {late, done}
    assert listed(q=fresh.reference.lower()) == {fresh}
    assert list(by_urgency(Claim.objects.all())) == [late, fresh, done]
    assert reopen_claim(claim=done, reason="Revisión", by=staff.user).state == "notified"


def test_a_reader_moves_nothing(signed_in, staff, parcel):
    claim, reader = notify(staff, parcel), signed_in(AUDITOR)
    urls = [pages.url_of(claim, move) for move in ("assign", "visit", "withdraw", "reopen")]
    for url in (*urls, reverse(NOTICE), reverse("admin:claims_claim_by_comarca")):
        assert reader.post(url).status_code == 403
    with pytest.raises(PermissionDenied):
        notify(reader, parcel, risk="wind")
