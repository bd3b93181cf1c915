import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from claims.doubts.register import open_doubts
from claims.fieldwork.kept.comparison import stored_digest
from claims.fieldwork.kept.resolution import apply_as_signed, restore, set_aside
from claims.models import Claim, Damage, Inspection, KeptActa
from claims.settlements.answers_to_doubts import accept_doubt
from claims.settlements.approval import approve
from common.problems import Refused
from office.dashboard.agenda import tasks_for
from office.roles import ADJUSTER, MANAGER, STAFF
from policies.models import Declaration
from tests.support.api import Api, api_as
from tests.support.api_actas import acta_for, by_pct, send_acta
from tests.support.field import assigned_claim, file_acta, picture, typed_pct
from tests.support.kept_actas import SOUND, after, send, signed
from tests.support.records import make_damage, revise_damage, user_with


def net_of(claim):
    return claim.declaration.settlements.get(is_live=True).net


def reassign(claim):
    Claim.objects.filter(pk=claim.pk).update(adjuster=user_with(ADJUSTER))


def apply(acta):
    kept = KeptActa.objects.get(submission=acta["submission"])
    apply_as_signed(kept=kept, compared=stored_digest(kept), by=user_with(STAFF))


def state_of(phone, acta):
    return phone.get("/field/actas/", {"submission": acta["submission"]}).json().get(acta["submission"])


@pytest.mark.parametrize(
    ("mishap", "status"),
    [
        (reassign, 409),
        (lambda claim: Claim.objects.update(state="withdrawn"), 409),
        (lambda claim: Claim.objects.update(state="disputed"), 409),
        (lambda claim: Declaration.objects.update(state="void"), 422),
        (lambda claim: make_damage(claim.parcels.get(), 40), 409),
    ],
)
def test_an_acta_that_cannot_be_applied_is_kept_whole_and_once(claim, phone, mishap, status):
    acta = signed(claim)
    mishap(claim)
    first, again = (send(phone, acta, [picture()]) for _ in range(2))
    assert (first.status_code, first.json()["kept"], again.json()) == (status, True, first.json())
    kept = KeptActa.objects.get()
    assert kept.signature.read(4) == b"\x89PNG"
    assert kept.photos.get().image.read(2) == b"\xff\xd8"
    assert not Inspection.objects.exists()
    assert phone.get(kept.get_absolute_url()).status_code == 200


def test_a_late_crash_keeps_the_acta_and_none_of_its_figures(claim, phone, monkeypatch):
    acta = signed(claim)
    with monkeypatch.context() as broken:
        broken.setattr("claims.fieldwork.actas.settle_declarations", lambda ids: 1 / 0)
        assert send(phone, acta, [picture()]).status_code == 409
    assert not Damage.objects.exists()
    apply(acta)
    assert (net_of(claim), Inspection.objects.get().photos.count()) == (4500, 1)


def test_an_unreadable_photo_is_noted_and_never_stored(claim, phone, tmp_path):
    acta = signed(claim)
    assert send(phone, acta, [ContentFile(b"<svg/>", "a.jpg"), picture()]).status_code == 422
    assert "Foto 1" in KeptActa.objects.get().unread_files[0]["message"]
    assert not any(b"<svg" in path.read_bytes() for path in tmp_path.rglob("*.*"))
    apply(acta)
    assert Inspection.objects.get().photos.count() == 1


@pytest.mark.parametrize("data", [{"kind": []}, {"parcels": 3}, {"parcels": {"1": 3, "9": {"\0": [1]}}}])
def test_the_office_can_read_a_kept_acta_that_is_nonsense(claim, phone, signed_in, data):
    acta = signed(claim)
    acta["acta"]["data"] |= data
    assert "Rosa Vidal" in signed_in(STAFF).get(send(phone, acta).json()["url"]).text


def test_a_stranger_leaves_nothing_and_sees_nothing(claim, phone, signed_in):
    acta, other = signed(claim, {"1": typed_pct("250")}), signed_in(ADJUSTER)
    assert (send(other, acta).status_code, KeptActa.objects.count()) == (404, 0)
    assert other.get(send(phone, acta).json()["url"]).status_code == 404
    assert (state_of(other, acta), state_of(phone, acta)["state"]) == (None, "kept")


def test_the_office_applies_a_trip_over_a_reassignment_as_it_was_signed(claim, phone):
    first = signed(claim, {"1": SOUND | {"expected_kg": "30.000"}}, kind="immediate")
    notes = after(first) | {"signed_at": "2025-07-20T10:00:00Z"}
    parcels = {"1": typed_pct("25") | {"expected_kg": "30.000"}}
    second = signed(claim, parcels, notes=notes, outcome="disagreed", reasons="Hay más.")
    reassign(claim)
    assert [send(phone, acta).status_code for acta in (first, second)] == [409, 409]
    with pytest.raises(Refused, match="Resuelva antes"):
        apply(second)
    apply(first)
    acta = Inspection.objects.get(kind="final")
    assert (acta.author, str(acta.signed_at), net_of(claim)) == (
        phone.user,
        "2025-07-20 10:00:00+00:00",
        3375,
    )
    assert claim.disputes.exists()
    pdf = send(phone, second).json()["pdf"]
    assert state_of(phone, second) == {"state": "applied", "pdf": pdf}
    assert phone.get(pdf).getvalue().startswith(b"%PDF")


def test_the_office_overwrites_only_the_figures_that_it_was_shown(claim, phone, signed_in):
    first, office = signed(claim), signed_in(STAFF)
    second = signed(claim, {"1": typed_pct("50")}, notes=after(first))
    make_damage(claim.parcels.get(), 40)
    send(phone, first), send(phone, second)
    address = reverse("admin:claims_keptacta_apply", args=[KeptActa.objects.last().pk])
    page = office.get(address)
    assert "pasará de «40» a «25»" in page.text
    revise_damage(claim.declaration, 45)
    assert (
        "han cambiado desde que"
        in office.post(address, page.context["form"].initial | {"understood": 1}).text
    )
    office.post(address, office.get(address).context["form"].initial | {"understood": 1})
    assert net_of(claim) == 9000


def test_an_unresolved_acta_stops_approval_until_it_is_set_aside(claim, phone, signed_in):
    file_acta(claim)
    send(phone, acta := signed(claim, {"1": typed_pct("250")}))
    kept, office, manager = KeptActa.objects.get(), signed_in(STAFF), user_with(MANAGER)
    [doubt] = open_doubts(claim.declaration_id)
    assert (doubt.code, doubt.at_stake) == ("kept_acta", 4500)
    assert office.get(reverse("admin:claims_doubt_mend", args=[doubt.pk, 0])).url == kept.get_absolute_url()
    assert kept.get_absolute_url() in office.get(claim.get_absolute_url()).text
    [task] = (task for task in tasks_for(office.user) if task.label == "Actas retenidas")
    assert (task.count, str(kept) in office.get(task.url).text) == (1, True)
    with pytest.raises(Refused, match="no se acepta"):
        accept_doubt(doubt=doubt, reason="Da igual", by=manager)
    with pytest.raises(Refused, match="Acta firmada sin resolver"):
        approve(settlement=claim.declaration.settlements.get(), by=manager)
    set_aside(kept=kept, reason="Errata", by=office.user)
    assert (state_of(phone, acta)["reason"], open_doubts(claim.declaration_id)) == ("Errata", [])
    restore(kept=kept, reason="No lo era", by=office.user)
    assert len(open_doubts(claim.declaration_id)) == 1
    with pytest.raises(Refused):
        kept.delete()


def test_an_acta_signed_again_supersedes_the_kept_one(claim, phone):
    send(phone, wrong := signed(claim, {"1": typed_pct("250")}))
    assert send(phone, signed(claim, notes={"replaces": wrong["submission"]})).status_code == 200
    assert state_of(phone, wrong)["state"] == "discarded"


def test_actas_that_overtake_each_other_are_applied_in_their_order(claim, phone):
    first = signed(claim, {"1": SOUND | {"policy.age_years": "8"}}, kind="immediate")
    second = signed(claim, {"1": typed_pct("25") | {"policy.age_years": "8"}}, notes=after(first))
    third = signed(claim, {"1": typed_pct("50")}, notes=after(second))
    assert [send(phone, acta).status_code for acta in (third, second, first)] == [409, 409, 200]
    assert (Inspection.objects.count(), net_of(claim)) == (3, 9000)


@pytest.mark.parametrize(("office_pct", "status"), [(None, 200), (30, 409)])
def test_two_claims_of_one_trip_conflict_only_with_the_office(claim, phone, office_pct, status):
    later = assigned_claim(phone.user, claim.parcels.get(), on=claim.occurred_on.replace(day=15))
    first = signed(claim)
    second = signed(later, notes=after(first))
    send(phone, first)
    if office_pct:
        revise_damage(claim.declaration, office_pct)
    assert send(phone, second).status_code == status


def test_the_api_keeps_a_refused_acta_only_if_asked_and_the_office_applies_it(claim, phone):
    api, office = Api(phone.user), api_as(STAFF)
    acta = acta_for(api, claim.pk, by_pct("12.500"), shown={"parcels.1": {"production": 12.5}})
    make_damage(claim.parcels.get(), 40)
    assert (send_acta(api, acta).status_code, KeptActa.objects.count()) == (409, 0)
    answer = send_acta(api, acta | {"keep_if_refused": True})
    address = answer["Location"].removeprefix("/api/v1/")
    assert (answer.status_code, office.get("kept-actas/?state=kept").json()["count"]) == (202, 1)
    seen = {"compared": office.get(address).json()["compared"]}
    assert api.post(f"{address}apply/", seen).status_code == 403
    assert office.post(f"{address}set-aside/", {"reason": "No"}).json()["state"] == "discarded"
    assert office.post(f"{address}restore/", {"reason": "Sí"}).json()["state"] == "kept"
    assert office.post(f"{address}apply/", seen).json()["state"] == "applied"
    assert (net_of(claim), send_acta(api, acta).status_code) == (2250, 200)


def test_a_number_in_the_wrong_notation_is_kept_and_never_applied(claim, phone):
    api = Api(phone.user)
    acta = acta_for(api, claim.pk, by_pct("12,5"), keep_if_refused=True)
    assert "12,5" in send_acta(api, acta).json()["text"]
    with pytest.raises(Refused):
        apply(acta)
