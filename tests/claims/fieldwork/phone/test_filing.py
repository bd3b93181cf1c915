from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from uuid import uuid4

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile
from django.utils import timezone
from PIL import Image

from claims.fieldwork.actas import Conflict
from claims.fieldwork.documents import acta_pdf
from claims.fieldwork.phone.screens import visit_context
from claims.fieldwork.visit import Kind, Visit
from claims.models import Appraisal, Damage, Inspection
from common.problems import Refused
from office.roles import ADJUSTER
from policies.models import Installation
from tests.support.field import assigned_claim, file_acta, picture, seen_now, typed_pct
from tests.support.races import at_once
from tests.support.records import make_damage, make_declaration, make_parcel, revise_damage, user_with

TREES = {"plantation.method": "trees", "plantation.trees.sound": "27", "plantation.trees.dead": "3"}
FINAL = {"production.method": "final_kg", "production.final_kg": "30.000"}
FRUIT = {
    "production.method": "groups",
    "production.measure.groups.A": "50",
    "production.measure.groups.B": "50",
}


def net_of(claim):
    return claim.declaration.settlements.get(is_live=True).net


def faults(claim, *args, **kwargs):
    with pytest.raises(Refused) as refusal:
        file_acta(claim, *args, **kwargs)
    assert not any(rows.exists() for rows in (Inspection.objects, Appraisal.objects, claim.damages))
    return [problem.field for problem in refusal.value.problems]


def starts(claim, kind=Kind.FINAL):
    return {path: part["start"] for path, part in visit_context(Visit(claim, kind))["data"]["parts"].items()}


def test_a_final_acta_appraises_the_claim_and_drafts_its_settlement(claim):
    inspection = file_acta(
        claim, {"1": typed_pct("25") | {"expected_kg": "40.000"}, "2": {"expected_kg": "35.000,5"}}
    )
    assert (claim.state, net_of(claim)) == ("appraised", 4500)
    assert Damage.history.get().history_user == claim.adjuster
    assert [row.expected_kg for row in Appraisal.objects.all()] == [40000, Decimal("35000.5")]
    assert [parcel["result"]["final"] for parcel in inspection.content["parcels"]] == ["30000", "35000.5"]
    with pytest.raises(Refused):
        inspection.save()


@pytest.mark.parametrize(
    ("typed", "pct"),
    [
        (FINAL, "25"),
        (FRUIT, "5"),
        (FRUIT | {"production.affected_area_ha": "0,5", "production.pct": "90"}, "1.25"),
        (TREES, "10"),
        ({"plantation.method": "dead_pct", "plantation.measure.dead_pct": "12,5"}, "12.5"),
        (
            {
                "plantation.method": "next_final_kg",
                "plantation.affected_area_ha": "1",
                "plantation.measure.next_final_kg": "15.000",
                "plantation.measure.defoliation_pct": "80",
                "plantation.measure.wound_ratio": "0,6",
            },
            "12.5",
        ),
    ],
)
def test_each_way_of_appraising_gives_its_percentage_and_prefills_the_revision(claim, typed, pct):
    first = file_acta(claim, {"1": typed})
    assert first.content["parcels"][0]["damages"][0]["result"]["pct"] == pct
    second = file_acta(claim, {"1": starts(claim)["parcels.1"]})
    assert second.version == 2
    assert second.content["parcels"][0]["damages"][0]["result"]["pct"] == pct


def test_bunches_go_through_the_norms_table(phone):
    declaration = make_declaration(
        "grape-2022",
        cover_from=date(2022, 2, 1),
        options={"hail": "damage-10", "frost": "covered", "rain": "covered"},
    )
    vines = make_parcel(
        declaration,
        crop="table_grape",
        variety="italia",
        province_id=30,
        comarca=4,
        sigpac="",
        cover_until=date(2022, 10, 31),
    )
    claim = assigned_claim(phone.user, vines, on=date(2022, 6, 20))
    counted = {"production.measure.phase": "set-to-veraison", "production.measure.bunches": "10; 25; 40; 90"}
    inspection = file_acta(claim, {"1": {"production.method": "bunches"} | counted})
    assert inspection.content["parcels"][0]["damages"][0]["result"]["pct"] == "59.25"  # 10, 41, 86 and 100
    assert starts(claim)["parcels.1"].items() >= counted.items()


def test_a_final_production_leaves_out_what_another_loss_took(claim):
    make_damage(claim.parcels.get(), 10, risk="frost", on=date(2025, 4, 2))
    file_acta(claim, {"1": FINAL})
    assert claim.damages.get().pct == 15


def test_installations_findings_and_adjustments_are_stored_and_printed(claim):
    Installation.objects.create(
        parcel=claim.parcels.get(), number=1, kind="hail_net", capital=9000, age_years=2
    )
    parcel = typed_pct("25") | {
        "production.deduction": "120,50",
        "production.exclusion": "pests",
        "samples_missing": True,
    }
    inspection = file_acta(
        claim,
        {"1": parcel, "2": {}},
        installations={"1-1": {"replacement_value": "9.000", "other_cost": "2.000", "structural": True}},
        findings={"uninsured_producing_ha": "0,5", "uninsured_installations.hail_net": "1.000"},
        arguments={"photos": [("1", picture(size=(3200, 800)))]},
    )
    damage = claim.damages.get()
    assert (damage.deduction, damage.exclusion) == (Decimal("120.50"), "pests")
    assert damage.parcel.appraisal.samples_missing
    assert claim.installation_damages.get().other_cost == 2000
    assert claim.declaration.findings.uninsured_installations == {"hail_net": "1000"}
    assert starts(claim)["installations.1-1"]["other_cost"] == "2.000"
    with inspection.photos.get().image.open() as stored, Image.open(stored) as photo:
        assert (photo.format, photo.size) == ("JPEG", (1600, 400))
    assert acta_pdf(inspection).startswith(b"%PDF")


def test_an_immediate_inspection_appraises_nothing_but_prefills_the_appraisal(claim):
    typed = {"crop_state": "acceptable", "stages.bud": "01/03/2025", "expected_harvest_on": "15/08/2025"}
    file_acta(claim, {"1": typed}, kind="immediate")
    assert (claim.state, claim.expected_harvest_on) == ("inspected", date(2025, 8, 15))
    assert not claim.declaration.settlements.exists()
    assert starts(claim, Kind.IMMEDIATE)["parcels.1"] == typed
    assert starts(claim)["parcels.1"] == {"stages.bud": "01/03/2025"}


def test_a_claim_waits_until_every_notified_parcel_has_a_damage(claim):
    claim.parcels.set(claim.declaration.parcels.all())
    file_acta(claim)
    assert claim.state == "assigned"
    file_acta(claim, {"2": typed_pct("0")})
    assert (claim.state, net_of(claim)) == ("appraised", 4500)


def test_the_same_submission_is_stored_once(claim):
    same = {"submission": uuid4(), "seen": seen_now(claim)}
    assert file_acta(claim, arguments=same) == file_acta(claim, arguments=same)
    assert (Inspection.objects.count(), claim.events.count(), Damage.history.count()) == (1, 1, 1)


def test_a_change_in_the_office_is_a_conflict_that_overwrites_nothing(claim):
    file_acta(claim)
    seen = seen_now(claim)
    revise_damage(claim.declaration, 40)
    with pytest.raises(Conflict) as conflict:
        file_acta(claim, {"1": typed_pct("30"), "2": {}}, arguments={"seen": seen})
    [problem] = conflict.value.problems
    assert (problem.field, "40" in problem.message) == ("parcels.1", True)
    assert claim.damages.get().pct == 40


def test_a_revision_drops_the_damage_that_it_leaves_out(claim):
    file_acta(claim, {"1": typed_pct("25") | TREES})
    file_acta(claim)
    assert claim.damages.get().guarantee == "production"


def test_disagreement_opens_a_dispute_that_a_contradictory_acta_closes(claim):
    with pytest.raises(Conflict):
        file_acta(claim, kind="contradictory")
    file_acta(claim, outcome="disagreed", reasons="Hay más daño.")
    assert (claim.state, claim.disputes.get().reasons) == ("disputed", "Hay más daño.")
    file_acta(claim, {"1": typed_pct("50")}, kind="contradictory")
    assert (claim.state, net_of(claim)) == ("appraised", 9000)
    assert claim.disputes.get().closed_on


def test_a_refusal_to_sign_can_be_contested_for_48_hours(claim):
    before = timezone.now()
    assert not file_acta(claim, outcome="refused", arguments={"signature": None}).signature
    assert before <= claim.contestable_until - timedelta(hours=48) <= timezone.now()


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        (FINAL | {"expected_kg": "20.000"}, "production.final_kg"),
        (typed_pct("100,5"), "production.pct"),
        (typed_pct("60") | {"production.affected_area_ha": "1"}, "production.pct"),
        (typed_pct("5") | {"production.affected_area_ha": "3"}, "production.affected_area_ha"),
        (typed_pct("5") | {"production.quality_pct": "6"}, "production.quality_pct"),
        (typed_pct("5") | {"production.exclusion": "bad luck"}, "production.exclusion"),
        (typed_pct("5") | {"expected_kg": "mucho"}, "expected_kg"),
        (typed_pct("5") | {"harvested_on": "01/01/2150"}, "harvested_on"),
        (typed_pct("5") | {"expectedkg": "1"}, "expectedkg"),
        ({"production.method": "groups"}, "production.method"),
        ({"expected_kg": "40.000"}, "production.method"),
    ],
)
def test_an_impossible_value_is_refused_by_its_path(claim, typed, field):
    assert faults(claim, {"1": typed}) == [f"parcels.1.{field}"]


def test_a_seasons_damages_cannot_pass_100(claim):
    make_damage(claim.parcels.get(), 80, risk="frost", on=date(2025, 4, 2))
    assert faults(claim) == ["parcels.1.production.pct"]


def test_every_fault_of_the_signing_is_told_at_once(claim):
    files = {"signature": picture(blank=True), "photos": [("1", ContentFile(b"<svg/>", "photo.jpg"))]}
    found = faults(claim, outcome="disagreed", inspected_on="01/01/2150", arguments=files)
    assert found == ["inspected_on", "reasons", "signature", "parcels.1.photos"]
    assert faults(claim, arguments={"signature": None}) == ["signature"]


def test_too_many_photos_or_pixels_are_refused(claim, monkeypatch):
    assert faults(claim, arguments={"photos": [("1", picture())] * 61}) == [""]
    monkeypatch.setattr("claims.fieldwork.images.MOST_MEGAPIXELS", 1)
    assert faults(claim, arguments={"photos": [("1", picture(size=(1001, 1000)))]}) == ["parcels.1.photos"]


def test_only_the_assigned_adjuster_files(claim):
    with pytest.raises(PermissionDenied):
        file_acta(claim, arguments={"by": user_with(ADJUSTER)})


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_simultaneous_sendings_store_one_acta(claim):
    seen, twice = seen_now(claim), uuid4()
    at_once(
        *(
            partial(file_acta, claim, arguments={"seen": seen, "submission": submission})
            for submission in (twice, twice, uuid4())
        )
    )
    assert (Inspection.objects.count(), Damage.history.count()) == (1, 1)
