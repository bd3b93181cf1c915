from datetime import date

from claims.history.holders import collect_history
from claims.models import Settlement
from office.roles import MANAGER
from policies.models import Declaration, ParcelSeason
from tests.support.records import (
    hailed_declaration,
    make_damage,
    make_declaration,
    make_parcel,
    settled,
    user_with,
)


def approve(declaration):
    approval = {"state": "approved", "number": 1, "approved_by": user_with(MANAGER)}
    Settlement.objects.filter(pk=settled(declaration).pk).update(**approval)


def test_a_hailed_parcel_is_collected_once_its_settlement_is_approved(office):
    declaration = hailed_declaration(25)
    make_parcel(declaration)
    collect_history(by=None)
    assert list(ParcelSeason.objects.values_list("sigpac", "final_kg")) == [("25:900:0:0:1:2", None)]
    approve(declaration)
    assert collect_history(by=None)["parcels_stored"] == 1
    assert collect_history(by=None)["parcels_stored"] == 0
    season = ParcelSeason.objects.get(sigpac="25:900:0:0:1:1")
    assert (season.harvest_year, season.final_kg, season.hail_loss_kg) == (2025, 30000, 10000)
    Declaration.objects.update(state="void")
    collect_history(by=None)
    assert not ParcelSeason.objects.exists()


def test_a_farms_indemnity_is_shared_by_the_value_lost_to_rain(office):
    declaration = make_declaration(module="1", options={"farm_deductible": "flat-30"})
    for pct in (80, 20):
        make_damage(make_parcel(declaration), pct, risk="rain", on=date(2025, 7, 5))
    approve(declaration)
    collect_history(by=None)
    # Half of 40,000 € is lost; less 30 points, 8,000 € are paid.
    assert [season.rain_indemnity for season in ParcelSeason.objects.all()] == [6400, 1600]
