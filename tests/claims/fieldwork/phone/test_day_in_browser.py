"""A whole day with no signal, on a phone that is restarted."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from claims.fieldwork.kept.comparison import stored_digest
from claims.fieldwork.kept.resolution import apply_as_signed
from claims.fieldwork.phone.screens import visit_context
from claims.fieldwork.visit import Kind, Visit
from claims.models import Inspection, KeptActa, Settlement
from claims.notices.visits import assign_adjuster
from office.roles import ADJUSTER, STAFF
from tests.support.field import assigned_claim, file_acta, picture
from tests.support.handset import APPRAISAL, INSPECTION
from tests.support.records import make_declaration, make_holder, make_parcel, user_with

pytestmark = pytest.mark.once

# Each parcel insures 40,000 kg at 0.50 €. Under hail, groups A, C and D lose 0, 50 and 100 %
# (annex VII.1), and the deductible is a tenth of the damage.
DAY = [
    ("30.000", {"A": "300", "D": "100"}, "25", 3375),  # 15,000 € × 25 % × 0.9
    ("36.000", {"A": "240", "D": "160"}, "40", 6480),  # 18,000 € × 40 % × 0.9
    ("32.000", {"A": "200", "C": "100", "D": "100"}, "37,5", 5400),  # 16,000 € × 37.5 % × 0.9
]


def new_claim(adjuster):
    declaration = make_declaration(holder=make_holder(phone="600 00 00 00"))
    return assigned_claim(adjuster, make_parcel(declaration))


def inspected(kilos):
    return {"crop_state": "acceptable", "expected_kg": kilos, "stages.bud": "01/03/2025"}


def counted(groups):
    counts = {f"production.measure.groups.{name}": count for name, count in groups.items()}
    return {"production.method": "groups"} | counts


def net_of(claim):
    return Settlement.objects.get(declaration=claim.declaration, is_live=True).net


def net_online(kilos, groups):
    claim = new_claim(user_with(ADJUSTER))
    file_acta(claim, {"1": inspected(kilos)}, kind=INSPECTION)
    start = visit_context(Visit(claim, Kind.FINAL))["data"]["parts"]["parcels.1"]["start"]
    file_acta(claim, {"1": start | counted(groups)})
    return net_of(claim)


def begin_with_an_impossible_percentage(handset, claim):
    handset.open(claim, APPRAISAL)
    handset.type({"production.method": "pct", "production.pct": "250"})
    handset.sees("[data-field='production.pct'] .fault", "100")
    handset.review()
    handset.page.get_by_label("Conforme", exact=True).check()
    handset.tap("Firmar con el nombre escrito")
    handset.tap("Cerrar el acta")
    handset.sees("#problems", "Parcela 1")


def visit(handset, claim, kilos, groups, pct):
    handset.open(claim, INSPECTION)
    if not handset.field("stages.bud").is_visible():
        handset.tap("Estados fenológicos")
    handset.type(inspected(kilos))
    photo = {"name": "tree.png", "mimeType": "image/png", "buffer": picture().read()}
    handset.page.set_input_files("#photos input", photo)
    handset.page.wait_for_selector("#photos img")
    handset.review()
    handset.sign()

    handset.open(claim, APPRAISAL)
    expect(handset.field("expected_kg")).to_have_value(kilos)
    expect(handset.field("stages.bud")).to_have_value("01/03/2025")
    handset.type(counted(groups))
    handset.sees("#count", "400")
    handset.review()
    handset.sees("#summary .figure", f"Producción: {pct} %")
    handset.sign()


def give_the_grower_a_copy(handset):
    handset.sees("#state", "después del acta anterior")
    with handset.page.expect_download() as download:
        handset.tap("Copia para el asegurado")
    copy = Path(download.value.path()).read_text()
    for words in ("pendiente del PDF", "32.000", "Producción: 37,5", "Conforme", "data:image/png", "@page"):
        assert words in copy


def badges(handset, claim):
    return handset.page.locator(f"[data-claim='{claim.reference}'] [data-work]")


def test_a_day_with_no_signal_ends_with_the_same_euros_as_online(phone, handset):
    claims = _untroubled, failing, reassigned = [new_claim(phone.user) for _ in DAY]
    handset.sign_in(phone.user)
    handset.prepare(visits=6)

    handset.restart_offline()
    handset.page.goto("/field/")
    expect(handset.page.locator("[data-saved]")).to_contain_text(["Guardada"] * 6)
    begin_with_an_impossible_percentage(handset, claims[0])
    for claim, (kilos, groups, pct, _net) in zip(claims, DAY, strict=True):
        visit(handset, claim, kilos, groups, pct)
    give_the_grower_a_copy(handset)
    handset.page.goto("/field/")
    expect(handset.page.locator("[data-work]")).to_have_text(["Firmada, sin enviar"] * 6)

    clerk = user_with(STAFF)
    assign_adjuster(claims=[reassigned], adjuster=user_with(ADJUSTER), by=clerk)
    handset.mocked[f"/field/claims/{failing.pk}/send/"] = 502, {}
    handset.signal(True)
    expect(badges(handset, reassigned)).to_have_text(["Retenida en la oficina"] * 2, timeout=60_000)
    handset.sees("#unsettled", "El envío ha fallado")
    assert [claim.inspections.count() for claim in claims] == [2, 0, 0]
    assert not KeptActa.objects.filter(claim=failing).exists()

    # The appraisal was kept only for following it, and is applied with it.
    inspection = KeptActa.objects.earliest("pk")
    apply_as_signed(kept=inspection, compared=stored_digest(inspection), by=clerk)
    handset.mocked.clear()
    handset.open(reassigned, APPRAISAL, "")
    handset.sees("#state", "ya la ha aplicado")
    handset.page.goto("/field/")
    expect(handset.page.locator("#settled article")).to_have_count(6)
    handset.sees("main", "No tiene visitas")

    assert [acta.photos.count() for acta in Inspection.objects.filter(kind=INSPECTION)] == [1, 1, 1]
    for claim, (kilos, groups, _pct, net) in zip(claims, DAY, strict=True):
        assert net_of(claim) == net_online(kilos, groups) == net
