from datetime import date

import pytest

from claims.fieldwork.appraisals import changing_appraisals, delete_appraised, save_appraised
from claims.models import Appraisal, Claim, Damage
from common.problems import Refused
from office.roles import STAFF
from policies.models import Declaration
from tests.support.records import hailed_declaration, make_declaration, make_parcel, user_with


def test_a_damage_moves_its_claim_both_ways_and_names_its_author(office):
    clerk, parcel = user_with(STAFF), make_parcel(make_declaration())
    claim = parcel.claims.create(
        declaration=parcel.declaration, risk="hail", occurred_on=date(2025, 7, 5), state="notified"
    )
    damage = Damage(claim=claim, parcel=parcel, pct=25)

    save_appraised(damage, by=clerk)
    assert Claim.objects.get().state == "appraised"
    delete_appraised(damage, by=clerk)
    assert Claim.objects.get().state == "notified"
    assert [version.history_user for version in Damage.history.all()] == [clerk, clerk]


def test_a_change_that_cannot_be_settled_stores_none_of_its_records(office):
    declaration = hailed_declaration(60)
    parcel = declaration.parcels.get()
    frost = declaration.claims.create(risk="frost", occurred_on=date(2025, 3, 20))

    def appraise():
        with changing_appraisals(declaration.pk, by=None) as changes:
            changes.save(Appraisal(parcel=parcel, expected_kg=30000))
            changes.save(Damage(claim=frost, parcel=parcel, pct=50))

    with pytest.raises(Refused, match="no pueden pasar de 100"):
        appraise()
    assert (Appraisal.objects.count(), Damage.objects.count()) == (0, 1)


@pytest.mark.parametrize("write", [save_appraised, delete_appraised])
def test_only_an_acta_changes_the_damages_of_a_disputed_claim(office, write):
    declaration = hailed_declaration()
    declaration.claims.update(state="disputed")
    damage = Damage.objects.get()
    damage.pct = 30

    with pytest.raises(Refused, match="tasación contradictoria"):
        write(damage, by=None)
    with changing_appraisals(declaration.pk, by=None, in_acta=True) as changes:
        changes.save(damage)
    assert Damage.objects.get().pct == 30


def test_a_policy_that_is_not_in_force_takes_no_appraisal(office):
    parcel = make_parcel(make_declaration(state=Declaration.State.VOID))
    with pytest.raises(Refused, match="no está en vigor"):
        save_appraised(Appraisal(parcel=parcel), by=None)
