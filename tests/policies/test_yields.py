from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from common.problems import Refused
from office.roles import AUDITOR, STAFF
from policies.importing.parcel_history import import_parcel_history
from policies.models import Amendment, Declaration, ParcelSeason
from policies.services.proposals import proposal_of
from policies.services.yield_reviews import request_review, resolve_review
from policies.services.yields import adjust_yields, apply_parcel_history, yield_objections
from tests.support.records import DATA, make_declaration, make_parcel, user_with

HISTORY = (DATA / "history" / "parcels.csv").read_bytes()
DAY = date(2025, 1, 10)


@pytest.fixture
def staff(office):
    return user_with(STAFF)


@pytest.fixture
def pears(office):
    """Two hectares in El Bierzo, which Annex V.2 holds to 35,000 kg/ha."""
    place = {"sigpac": "24:900:0:0:1:1:1", "province_id": 24, "comarca": 1, "hives": 4}
    trees = {"crop": "pear", "variety": "conferencia", "age_years": 20, "insured_kg": 80000}
    return make_parcel(make_declaration(state="draft", cover_from=None), **place, **trees)


def objections(declaration):
    return yield_objections([(declaration, proposal_of(declaration))])[0]


def kilos(parcel):
    parcel.refresh_from_db()
    return parcel.insured_kg, parcel.requested_kg, parcel.ceiling_kg


def ask_review(parcel, by):
    return request_review(declaration=parcel.declaration, parcel=1, requested_on=DAY, grounds="Riego", by=by)


def test_an_excess_is_objected_to_and_cut_once(pears, staff):
    [found] = objections(pears.declaration)
    assert (found.parcel, found.clause, found.field) == (1, "Anexo V.2", "insured_kg")
    assert "35.000" in found.message
    assert adjust_yields(declaration=pears.declaration, by=staff) == [1]
    assert adjust_yields(declaration=pears.declaration, by=staff) == []
    assert kilos(pears) == (70000, 80000, 70000)
    assert not objections(pears.declaration)


def test_only_staff_adjust_and_only_drafts(pears, staff):
    with pytest.raises(PermissionDenied):
        adjust_yields(declaration=pears.declaration, by=user_with(AUDITOR))
    with pytest.raises(Refused, match="borradores"):
        adjust_yields(declaration=make_declaration(), by=staff)


def test_imported_history_gives_the_ceiling_and_the_high_loss_type(pears, staff):
    import_parcel_history(HISTORY, by=staff)
    assert import_parcel_history(HISTORY, by=staff).counts["parcelseason"].unchanged == 2
    apply_parcel_history(declaration=pears.declaration, by=staff)
    assert kilos(pears) == (80000, None, 2 * (20000 + 10000) / 2)
    assert pears.high_loss_type == 2


def test_a_faulty_history_file_stores_nothing_and_names_every_fault(staff):
    rows = [b"300,2023,24:900:0:0:1:1:9,Pera,CONFERENCIA,18,1,5,,,", b"300,2022,24:900:0:0:1:1,Kiwi,,,1,5,,,"]
    rows += [b"999,2022,24:900:0:0:1:1,Pera,,,1,5,,,", b"300,2021,24:900:0:0:1:1,Pera,,,1,5,,3,"]
    with pytest.raises(Refused) as refusal:
        import_parcel_history(HISTORY + b"\n".join(rows), by=staff)
    assert [each.field for each in refusal.value.problems] == [
        "sigpac",
        "cultivo",
        "linea",
        "produccion_final_kg",
    ]
    assert not ParcelSeason.objects.exists()


@pytest.mark.parametrize(
    ("granted", "expected"),
    [(None, (70000, 80000, 70000)), (38000, (76000, 80000, 76000)), (45000, (80000, 80000, 90000))],
)
def test_a_granted_review_gives_back_what_was_cut_up_to_the_new_limit(pears, staff, granted, expected):
    adjust_yields(declaration=pears.declaration, by=staff)
    review = ask_review(pears, staff)
    resolve_review(review=review, granted_yield=granted and Decimal(granted), resolved_on=DAY, by=staff)
    assert kilos(pears) == expected
    assert not objections(pears.declaration)
    with pytest.raises(Refused, match="No se puede"):
        resolve_review(review=review, granted_yield=None, resolved_on=DAY, by=staff)


def test_staff_adjust_and_record_a_review_from_the_card(pears, signed_in):
    client = signed_in(STAFF)

    def post(name, *args, **data):
        url = reverse(f"admin:policies_declaration_{name}", args=[pears.declaration_id, *args])
        return client.post(url, data, follow=True).text

    assert "Supera el máximo" in client.get(pears.declaration.get_absolute_url()).text
    assert "Se pidieron 80.000" in post("adjust_yields")
    assert "Indique el número de la parcela" in post(
        "request_review", requested_on="10/01/2025", grounds="Riego"
    )
    post("request_review", parcel=1, requested_on="10/01/2025", grounds="Riego")
    review = pears.yield_reviews.get().pk
    assert "Indíquelo si se concede" in post(
        "resolve_review", review, outcome="granted", resolved_on="11/01/2025"
    )
    post("resolve_review", review, outcome="granted", granted_yield="38.000", resolved_on="11/01/2025")
    assert kilos(pears)[0] == 76000


def test_a_season_is_entered_without_its_recinto_and_only_once(signed_in):
    client, url = signed_in(STAFF), reverse("admin:policies_parcelseason_add")
    data = {"line": 300, "harvest_year": 2024, "sigpac": "24:900:0:0:1:1:7", "crop": "pear", "area_ha": "1,5"}
    data |= dict.fromkeys(
        ["complementary_kg", "hail_loss_kg", "frost_loss_kg", "rain_indemnity", "rain_premium"], 0
    )
    data["insured_kg"] = "30.000"
    assert "24:900:0:0:1:1" in client.post(url, data, follow=True).text
    assert "Ya consta" in client.post(url, data).text
    assert ParcelSeason.objects.get().sigpac == "24:900:0:0:1:1"


def test_a_review_granted_in_force_is_charged_as_an_amendment(pears, staff):
    adjust_yields(declaration=pears.declaration, by=staff)
    Declaration.objects.update(state="in_force", cover_from=DAY)
    resolve_review(review=ask_review(pears, staff), granted_yield=Decimal(38000), resolved_on=DAY, by=staff)
    assert kilos(pears) == (70000, 80000, 76000)
    assert Amendment.objects.get().amount > 0
