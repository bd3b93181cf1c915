"""Annex V.2: in the Bierzo a plum of 8 years yields 10,000 kg/ha, and a Reina Claudia Verde 9,000."""

from datetime import date
from decimal import Decimal

import pytest

from claims.cases.ceilings import unknown_ceilings
from claims.cases.stored import case_of
from claims.models import Appraisal
from tests.support.records import make_damage, make_declaration, make_parcel, settled

BIERZO = {"province_id": 24, "comarca": 1, "sigpac": "24:900:0:0:1:1:1", "crop": "plum", "hives": 20}
STAGES = {"fruit_size": "2025-05-10", "thinning": "2025-05-30"}
EARLY, LATE = date(2025, 5, 20), date(2025, 7, 5)


def hailed(on=EARLY, stages=STAGES, expected_kg=40000, **fields):
    parcel = make_parcel(make_declaration(), **BIERZO | {"age_years": 8, "variety": "Friar"} | fields)
    Appraisal.objects.create(parcel=parcel, stages=stages, expected_kg=expected_kg)
    make_damage(parcel, 75, on=on)
    return parcel.declaration


@pytest.mark.parametrize(
    ("fields", "ceiling", "is_unknown"),
    [
        ({}, 20000, False),
        ({"variety": "Reina Claudia Verde"}, 18000, False),
        ({"ceiling_kg": 25000, "age_years": None}, 25000, False),
        ({"on": LATE}, 0, False),
        ({"on": LATE, "stages": {}}, 20000, False),
        ({"expected_kg": 20000}, 0, False),
        ({"age_years": None}, 0, True),
        ({"variety": ""}, 0, True),
        ({"crop": "peach", "age_years": None}, 0, False),
    ],
)
def test_a_ceiling_is_worked_out_only_where_it_can_be_and_may_matter(office, fields, ceiling, is_unknown):
    policy = hailed(**fields)
    assert Decimal(case_of(policy)["parcels"][0].get("ceiling_kg", 0)) == ceiling
    assert unknown_ceilings([policy.pk]) == ({policy.pk: {"1"}} if is_unknown else {})


def test_a_scale_that_is_the_same_for_every_variety_needs_none(office):
    policy = hailed(province_id=50, comarca=3, sigpac="", variety="")
    assert unknown_ceilings([policy.pk]) == {}
    assert "ceiling_kg" in case_of(policy)["parcels"][0]


def test_an_early_loss_is_measured_from_the_ceiling_that_was_worked_out(office):
    """10 t are left of a ceiling of 20: 50 % × 0.9 of 10,000 €."""
    assert settled(hailed()).net == 4500
