from decimal import Decimal

import pytest
from django.urls import reverse

from claims.models import Settlement
from office.roles import STAFF, TARIFF_EDITOR
from tests.support.records import hailed_declaration

URL = "/admin/claims/settlement/simulator/"
COVER = {
    "module": "P",
    "cover_from": "2025-01-25",
    "hail": "damage-10",
    "frost": "covered",
    "exceptional": "parcel",
    "farm_deductible": "general",
}
PARCEL = {
    "id": "1",
    "province": 25,
    "comarca": 9,
    "crop": "peach",
    "area_ha": "2",
    "insured_kg": "40.000",
    "price": "0,50",
}
DAMAGE = {"parcel": "1", "risk": "hail", "date": "2025-07-05", "guarantee": "production", "pct": "25"}


def form(parcels, damages, initial=0):
    data = dict(COVER)
    for prefix, rows in (("parcels", parcels), ("damages", damages)):
        data |= {f"{prefix}-TOTAL_FORMS": len(rows), f"{prefix}-INITIAL_FORMS": initial}
        data |= {
            f"{prefix}-{index}-{name}": value for index, row in enumerate(rows) for name, value in row.items()
        }
    return data


def nets(response):
    others = [row["alternative"] for row in response.context["alternatives"]]
    return {(other.module, *other.options.values()): other.net for other in others}


def test_typed_parcels_are_settled_beside_every_other_cover(signed_in):
    response = signed_in(TARIFF_EDITOR).post(f"{URL}?plan=fruit-2024", form([PARCEL], [DAMAGE]))

    assert response.context["statement"].net == Decimal("4500.00")
    assert nets(response)["P", "absolute-15", "excluded"] == Decimal("2000.00")
    assert nets(response)["1", "flat-30"] == 0
    assert nets(response)["PM", "damage-10"] is None
    assert not Settlement.objects.exists()


def test_a_real_policy_is_the_starting_point_and_can_be_retouched(signed_in):
    url, client = f"{URL}?policy={hailed_declaration().number}", signed_in(STAFF)

    assert client.get(url).context["statement"].net == Decimal("4500.00")
    retouched = client.post(url, form([PARCEL], [DAMAGE | {"original": 0, "pct": "50"}], initial=1))
    assert retouched.context["statement"].net == Decimal("9000.00")


def test_a_module_that_insures_species_apart_is_compared_as_several_policies(signed_in):
    parcels = [PARCEL, PARCEL | {"id": "2", "crop": "pear"}]
    data = form(parcels, [DAMAGE, DAMAGE | {"parcel": "2"}]) | {"module": "2"}

    assert nets(signed_in(STAFF).post(f"{URL}?plan=fruit-2024", data))["P", "damage-10", "covered"] == 9000


@pytest.mark.parametrize(
    ("damages", "message"),
    [
        ([DAMAGE | {"parcel": "7"}], "«7», que no está en la lista"),
        ([DAMAGE, DAMAGE | {"pct": "90"}], "no pueden pasar de 100"),
    ],
)
def test_an_impossible_simulation_says_why(signed_in, damages, message):
    assert message in signed_in(STAFF).post(f"{URL}?plan=fruit-2024", form([PARCEL], damages)).text


def test_a_tariff_editor_cannot_open_a_real_policy(signed_in):
    url = f"{reverse('admin:claims_settlement_simulator')}?policy={hailed_declaration().number}"

    assert signed_in(TARIFF_EDITOR).get(url).status_code == 403
