import io
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from claims.engine import ENGINE_VERSION
from claims.models import Settlement
from claims.settlements.verification import Cause, verify
from common.kept_pdf import kept_pdf
from ledger.journal import book_earlier_records
from office.roles import MANAGER, STAFF
from tests.support.actas import make_inspection
from tests.support.issuing import draft, issue
from tests.support.payments import approved, correct
from tests.support.records import PORTFOLIOS, hailed_declaration, revise_damage, settled, user_with


@pytest.fixture
def settlement(office):
    """Approved, of 4,500 €."""
    return approved(user_with(MANAGER)).settlements.get()


def alter(settlement, **fields):
    Settlement.objects.filter(pk=settlement.pk).update(**fields)


def only_finding():
    (finding,) = verify()
    return finding


def test_untouched_settlements_of_every_plan_pass(office):
    call_command("import_declarations", str(PORTFOLIOS / "all-plans" / "declaraciones.csv"))
    call_command("import_appraisals", str(PORTFOLIOS / "all-plans" / "peritaciones.csv"))
    call_command("settle")
    manager = user_with(MANAGER)
    for each in Settlement.objects.all():
        each.state, each.approved_by = Settlement.State.APPROVED, manager
        each.take_number()
        each.save()
    book_earlier_records()

    call_command("verify", stdout=(output := io.StringIO()))

    assert output.getvalue() == "Liquidaciones aprobadas: 60. Discrepancias: 0.\n"


def test_corrections_later_edits_and_drafts_are_no_findings(settlement):
    correct(settlement.declaration, 20, settlement.approved_by)
    revise_damage(settlement.declaration, 60)
    alter(settled(hailed_declaration()), net=Decimal(1))

    assert list(verify()) == []


def test_an_altered_net_is_reported_with_both_amounts_and_fails_the_command(settlement):
    alter(settlement, net=Decimal("4500.01"), amount_due=Decimal("4500.01"))

    with pytest.raises(CommandError, match="Discrepancias: 3"):
        call_command("verify", stdout=(output := io.StringIO()))

    own, entry, account = output.getvalue().replace("\xa0", " ").splitlines()
    assert own == "ALTERADO\tLiquidación L-000001\tindemnización neta: consta 4.500,01 € y resulta 4.500,00 €"
    assert "no coincide con su documento" in entry
    assert account.endswith("consta 4.500,00 € y resulta 4.500,01 €")


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda it: it.lines.filter(position=1).update(net=Decimal(1)), "línea 1: consta 1,00"),
        (lambda it: it.lines.filter(position=1).update(steps=[]), "no su explicación"),
        (lambda it: it.lines.all().delete(), "línea 1: falta"),
        (lambda it: it.lines.create(position=99, net=Decimal(0), steps=[]), "sobra"),
        (lambda it: it.shares.update(risk="frost"), "reparto entre siniestros"),
        (lambda it: it.lines.update(margin_pct=1), "margen sobre el mínimo"),
        (lambda it: alter(it, parcels=[]), "parcelas"),
        (lambda it: alter(it, case=it.case | {"module": "2"}), "huella"),
        (lambda it: alter(it, amount_due=Decimal(4600)), "importe a pagar: consta 4.600,00"),
    ],
)
def test_any_altered_part_is_found(settlement, tamper, words):
    tamper(settlement)

    assert only_finding().cause == Cause.ALTERED
    assert words in only_finding().detail


def test_a_correction_that_pays_its_whole_net_again_is_found(settlement):
    correction = correct(settlement.declaration, 30, settlement.approved_by)
    alter(correction, amount_due=correction.net)

    assert "resulta 900,00" in only_finding().detail


def test_a_difference_under_another_engine_is_told_apart_from_tampering(settlement):
    alter(settlement, engine_version=ENGINE_VERSION - 1)
    assert list(verify()) == []

    alter(settlement, net=Decimal(4000), amount_due=Decimal(4000))
    assert only_finding().cause == Cause.OTHER_ENGINE

    alter(settlement, case={})
    assert only_finding().cause == Cause.ALTERED


def test_altered_tariff_rows_are_found_even_once_their_rulebook_is_loaded(settlement):
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM tariffs_tariffrow WHERE id = %s", [settlement.version.rows.first().pk])

    assert only_finding().subject == "fruit-2024 v1"
    assert only_finding().detail.endswith("sin recalcular: 1")


@pytest.mark.parametrize(
    "document",
    [
        lambda settlement: settlement,
        lambda settlement: make_inspection(settlement.declaration.claims.get(), settlement.approved_by, 0),
        lambda _settlement: issue(draft(), user_with(STAFF)),
    ],
    ids=["settlement", "acta", "receipt"],
)
def test_an_altered_or_missing_pdf_is_found(settlement, document):
    record = document(settlement)
    kept_pdf(record, "kept.pdf", lambda: b"%PDF as issued")
    record.refresh_from_db()
    assert list(verify()) == []

    Path(record.pdf.path).write_bytes(b"%PDF retouched")
    assert (only_finding().cause, only_finding().subject) == (Cause.ALTERED, str(record))

    Path(record.pdf.path).unlink()
    assert only_finding().cause == Cause.MISSING
