"""The names of the places that tariff rows give by code."""

from collections import defaultdict

from parcels.models import Comarca, Municipality, Province
from tariffs.rulebook import facts
from tariffs.rulebook.names import Places


def place_names() -> Places:
    places: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for code, name in Province.objects.values_list("code", "name"):
        places[facts.PROVINCE.name, ""][str(code)] = name
    for column, named in (
        (facts.COMARCA, Comarca.objects.values_list("province", "number", "name")),
        (facts.MUNICIPALITY, Municipality.objects.values_list("province", "code", "name")),
    ):
        for province, code, name in named:
            # A semicolon parts the items of a list.
            places[column.name, str(province)][str(code)] = name.replace(";", ",")
    return dict(places)
