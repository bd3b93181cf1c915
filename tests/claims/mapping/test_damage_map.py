from datetime import date

from claims.mapping.damage_map import damage_map
from office.roles import STAFF
from tests.support.outlines import outlined
from tests.support.records import hailed_declaration, make_damage, make_declaration, make_parcel


def bands(*subject):
    return {recinto["numbers"]: recinto["band"] for recinto in damage_map(*subject)["data"]["recintos"]}


def test_a_policy_adds_up_its_claims_and_unassessed_is_not_zero(office):
    declaration = make_declaration()
    twice, unharmed, _unassessed = (outlined(make_parcel(declaration)) for _ in range(3))
    hail = make_damage(twice, 30).claim
    make_damage(twice, 5, risk="frost", on=date(2025, 4, 3))
    make_damage(unharmed, 0)

    assert bands(declaration) == {"1": "60", "2": "0", "3": "unassessed"}
    assert bands(declaration, hail) == {"1": "30", "2": "0", "3": "unassessed"}


def test_parcels_in_one_recinto_are_drawn_once_as_the_worst(office):
    declaration = make_declaration()
    first = outlined(make_parcel(declaration))
    make_damage(first, 5)
    make_damage(make_parcel(declaration, sigpac=first.sigpac), 70)

    assert bands(declaration) == {"1, 2": "100"}


def test_a_field_count_colours_its_parcel_unless_the_engine_refuses_it(office):
    declaration = make_declaration()
    count = {"quantity_pct": 40, "groups": {"A": 200}}
    damage = make_damage(outlined(make_parcel(declaration)), None, measure=count)
    assert bands(declaration) == {"1": "60"}

    damage.measure = count | {"table": "unknown"}
    damage.save()
    assert bands(declaration) == {"1": "unassessed"}


def test_pages_have_no_map_until_an_outline_is_known_and_then_name_the_missing(signed_in):
    client, declaration = signed_in(STAFF), hailed_declaration()
    urls = [declaration.get_absolute_url(), declaration.claims.get().get_absolute_url()]
    assert not any("leaflet" in client.get(url).text for url in urls)

    outlined(make_parcel(declaration))
    assert all("No se dibuja la parcela 1," in client.get(url).text for url in urls)
