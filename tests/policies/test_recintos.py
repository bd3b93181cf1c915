from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from office.roles import STAFF
from parcels.models import Recinto
from policies.importing.loader import import_declarations
from policies.services.objections import objections_of, underwriting_objections
from policies.services.proposals import proposal_of
from tests.support import admin_pages as pages
from tests.support.records import make_declaration, make_parcel

pytestmark = pytest.mark.usefixtures("office")
REFERENCE = "25:900:0:0:1:1:1"


def make_recinto(reference=REFERENCE, **fields):
    return Recinto.objects.create(reference=reference, province_id=25, municipality=900, **fields)


def warnings_of(declaration):
    return [item for item in objections_of(declaration) if "SIGPAC" in item.message]


@pytest.mark.parametrize(("area", "count"), [(None, 0), (Decimal(4), 0), (Decimal("3.9999"), 1)])
def test_the_parcels_of_a_recinto_are_added_up(area, count):
    make_recinto(area_ha=area, land_use="FY")
    declaration = make_declaration()
    make_parcel(declaration)
    make_parcel(declaration, sigpac=REFERENCE, crop="pear")
    assert [(item.field, item.blocks) for item in warnings_of(declaration)] == [("area_ha", False)] * count


@pytest.mark.parametrize(("use", "count"), [("", 0), ("FY", 0), ("VI", 1)])
def test_a_use_that_does_not_fit_the_crop_only_warns(use, count):
    make_recinto(area_ha=2, land_use=use)
    warnings = warnings_of(make_parcel(make_declaration()).declaration)
    assert [(item.blocks, "no oficial" in item.message) for item in warnings] == [(False, True)] * count


def test_a_policy_in_force_shows_its_warnings_and_its_recinto_lists_it(signed_in):
    recinto, client = make_recinto(area_ha=1), signed_in(STAFF)
    declaration = make_parcel(make_declaration()).declaration
    assert "Avisos del SIGPAC" in pages.words_of(client, declaration.get_absolute_url())
    assert declaration.number in pages.words_of(client, pages.url_of(recinto, "summary"))


def test_an_import_warns_at_the_row():
    make_recinto(area_ha=1)
    sheet = (
        "poliza;plan;modulo;franquicia_pedrisco;helada;nif;asegurado;fecha_efecto;"
        "parcela;sigpac;comarca;cultivo;superficie_ha;produccion_kg;precio_kg\n"
        f"A-1;fruit-2024;P;Daños 10;No;14167864W;Ana;25/01/2025;1;{REFERENCE};9;Pera;2;40000;0,50"
    )
    warnings = import_declarations(sheet.encode(), by=None).warnings
    assert [(item.row, item.field) for item in warnings if "SIGPAC" in item.message] == [(2, "superficie_ha")]


def test_recintos_are_read_in_one_query():
    pairs = []
    for number in range(1, 4):
        recinto = make_recinto(f"25:900:0:0:1:{number}:1", area_ha=1)
        declaration = make_parcel(make_declaration(), sigpac=recinto.reference).declaration
        pairs.append((declaration, proposal_of(declaration)))
    with CaptureQueriesContext(connection) as queries:
        underwriting_objections(pairs)
    assert sum("parcels_recinto" in query["sql"] for query in queries) == 1
