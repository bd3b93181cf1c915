import json
import re
from pathlib import Path
from urllib.parse import urljoin
from uuid import uuid4

import pytest
from django.contrib.staticfiles import finders
from django.core.files.base import ContentFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from PIL import Image

from claims.fieldwork.inputs import appraisal_groups
from claims.fieldwork.sections import Section
from claims.models import Damage, Inspection
from office.roles import ADJUSTER, AUDITOR
from tariffs.models import Plan
from tariffs.services.rulebooks import current_rulebook
from tests.support.field import acta_data, file_acta, picture, seen_now, typed_pct
from tests.support.records import make_parcel


def body(claim, acta=None):
    acta = json.dumps({"seen": seen_now(claim), "data": acta_data()}) if acta is None else acta
    return {"submission": uuid4(), "acta": ContentFile(acta.encode(), "acta.json"), "signature": picture()}


def test_another_adjuster_finds_nothing_on_any_route(claim, phone, signed_in):
    inspection = file_acta(claim, arguments={"photos": [("1", picture())]})
    other, visit = signed_in(ADJUSTER), f"/field/claims/{claim.pk}"
    files = [f"/field/actas/{inspection.pk}.pdf", f"/field/photos/{inspection.photos.get().pk}.jpg"]
    for address in [*files, *(f"{visit}/{kind}/" for kind in Inspection.Kind.values)]:
        assert [client.get(address).status_code for client in (phone, other, Client())] == [200, 404, 302]
    for address in (f"{visit}/check/", f"{visit}/send/"):
        resent = body(claim) | {"submission": inspection.submission}
        assert [client.post(address, resent).status_code for client in (other, Client())] == [404, 401]
    finished = [client.get("/field/?finished").text for client in (phone, other)]
    assert [claim.reference in page for page in finished] == [True, False]
    auditor = signed_in(AUDITOR)
    assert auditor.get(files[1]).status_code == 200
    assert auditor.post(f"{visit}/send/", body(claim)).status_code == 404


def test_an_adjuster_lands_on_the_visits(phone):
    assert phone.get("/admin/").url == "/field/"


def test_checking_gives_the_engines_figure_and_stores_nothing(claim, phone):
    counts = {
        "production.method": "groups",
        "production.measure.groups.A": "1",
        "production.measure.groups.B": "1",
    }
    data = {"kind": "final", "inspected_on": "20/07/2025", "parcels": {"1": counts}}
    answer = phone.post(
        f"/field/claims/{claim.pk}/check/", body(claim, json.dumps({"seen": seen_now(claim), "data": data}))
    )
    result = answer.json()["results"]["parcels.1"]
    assert result["damages"][0]["figure"] == "Producción: 5\u00a0%"
    assert result["sample"] == "320 frutos de 3 árboles"
    assert not Damage.history.exists()


def test_a_lost_answer_is_given_again_after_the_claim_changes_hands(claim, phone, signed_in):
    same, address = {"submission": uuid4()}, f"/field/claims/{claim.pk}/send/"
    first = phone.post(address, body(claim) | same)
    type(claim).objects.update(adjuster=signed_in(ADJUSTER).user)
    assert phone.post(address, body(claim) | same).json() == first.json()
    assert Inspection.objects.count() == 1


@pytest.mark.parametrize(
    "acta",
    ["", "[]", '{"seen": {}, "data": {"kind": []}}', '{"seen": {}, "data": {"kind": "final", "parcels": 3}}'],
)
def test_an_unreadable_acta_is_refused_in_words(claim, phone, acta):
    answer = phone.post(f"/field/claims/{claim.pk}/send/", body(claim, acta))
    assert answer.status_code == 422
    assert "no se pueden leer" in answer.json()["problems"][0]["message"]


def test_a_visits_queries_do_not_grow_with_its_parcels(claim, phone):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert phone.get(f"/field/claims/{claim.pk}/final/").status_code == 200
        return len(captured)

    queries()
    few = queries()
    claim.parcels.add(*(make_parcel(claim.declaration) for _ in range(20)))
    assert queries() == few


def test_every_crop_of_every_plan_can_be_appraised_by_percentage(office):
    for plan in Plan.objects.all():
        book = current_rulebook(plan)
        for crop in book.names("crops"):
            groups = appraisal_groups(book, risk="hail", crop=crop, seedlings=False, notified=True)
            section = Section(groups, typed_pct("12,5"))
            assert not section.problems()
            assert section.entry()["production"]["pct"] == "12.5"


def test_the_list_holds_open_work_and_finished_claims_are_apart(claim, phone):
    def listed():
        return [claim.reference in phone.get(address).text for address in ("/field/", "/field/?finished")]

    assert listed() == [True, False]
    file_acta(claim)
    assert listed() == [False, True]


def test_the_worker_saves_every_module_that_a_script_imports(phone):
    worker = phone.get("/field/worker.js").text.replace("\\u002D", "-")
    scripts = Path(finders.find("pedrisco/field")).glob("*.js")
    imported = {name for script in scripts for name in re.findall(r'from "\./(.+)"', script.read_text())}
    assert "checks.js" in imported
    assert [name for name in imported if f"/static/pedrisco/field/{name}" not in worker] == []


def test_the_manifest_opens_the_visits_and_its_icons_are_of_the_size_stated(client):
    address = "/static/pedrisco/field/app.webmanifest"
    assert address in client.get("/field/offline/").text
    manifest = json.loads(Path(finders.find(address.removeprefix("/static/"))).read_text())
    assert [urljoin(address, manifest[name]) for name in ("start_url", "scope")] == ["/field/", "/"]
    for icon in manifest["icons"]:
        with Image.open(finders.find(f"pedrisco/field/{icon['src']}")) as image:
            assert f"{image.width}x{image.height}" == icon["sizes"]
