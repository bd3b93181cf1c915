import ast
import io
import json
from pathlib import Path

import pytest
from django.template.loader import render_to_string
from pypdf import PdfReader

import claims.engine
from claims.engine import read_case, settle
from claims.explaining.statement import Statement
from claims.explaining.wording import WORDING
from claims.settlements.documents import settlement_pdf
from office.roles import ADJUSTER, AUDITOR
from tariffs.rulebook.steps import as_json
from tariffs.rulebook.vocabulary import DeductibleKind
from tariffs.shipped import shipped_plans
from tests.support.records import (
    DATA,
    hailed_declaration,
    make_damage,
    make_declaration,
    make_holder,
    make_parcel,
    settled,
)

pytestmark = pytest.mark.once


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


# What takes the name of a rule, and at which position.
RULE_TAKERS = {"step": 0, "Uncovered": 0, "add": 0, "shortfall": 0, "becomes": 1}


def rules_named(argument, module):
    """Every rule that an argument can name. One that cannot be followed fails the test."""
    match argument:
        case ast.Constant(str(rule)):
            return {rule}
        case ast.IfExp(_, one, other):
            return rules_named(one, module) | rules_named(other, module)
        case ast.JoinedStr([ast.FormattedValue(ast.Name("kind")), ast.Constant(ending)]):
            return {f"{kind}{ending}" for kind in DeductibleKind}
        case ast.Name("rule"):
            return {rule for value in values_of_rule(module) for rule in rules_named(value, module)}
    pytest.fail(f"Cannot tell which rules `{ast.unparse(argument)}` names.")


def values_of_rule(module):
    """What is assigned to a variable called `rule` that is later given as the name of one."""
    for function in (node for node in ast.walk(module) if isinstance(node, ast.FunctionDef)):
        if "rule" not in map(ast.unparse, (argument for _taker, argument in rule_arguments(function))):
            continue
        if "rule" in (parameter.arg for parameter in function.args.args):
            # The names come from its callers. `__init__` is that of `Uncovered`.
            assert function.name in (*RULE_TAKERS, "__init__")
        for node in ast.walk(function):
            match node:
                case ast.Assign([target], value):
                    yield from bound_to_rule(target, value)
                case ast.For(target, ast.Tuple(values)):
                    yield from (each for value in values for each in bound_to_rule(target, value))


def bound_to_rule(target, value):
    match target, value:
        case ast.Name("rule"), _:
            yield value
        case ast.Tuple(targets), ast.Tuple(values):
            for pair in zip(targets, values, strict=True):
                yield from bound_to_rule(*pair)


def rule_arguments(tree):
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        taker = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
        if taker in RULE_TAKERS:
            yield taker, call.args[RULE_TAKERS[taker]]


def test_every_rule_that_the_engine_names_has_its_wording():
    named, takers = set(), set()
    for path in Path(claims.engine.__file__).parent.rglob("*.py"):
        module = ast.parse(path.read_text(encoding="utf-8"))
        for taker, argument in rule_arguments(module):
            takers.add(taker)
            named |= rules_named(argument, module)

    assert takers == RULE_TAKERS.keys()
    # Equal, so that a rule lost from sight is noticed. A retired rule keeps its wording: add it here.
    assert named == WORDING.keys()


@pytest.mark.parametrize("plan", shipped_plans())
def test_every_case_can_be_put_into_words_and_each_zero_has_its_reason(plan):
    book = shipped_plans()[plan].rulebook()
    for text in (DATA / "cases" / f"{plan}.jsonl").read_text().splitlines():
        case = json.loads(text)
        statement = Statement(case=case, answer=as_json(settle(book, read_case(case))), book=book, heading={})

        assert "%(" not in render_to_string("claims/statement/body.html", {"statement": statement})
        assert all(bool(line.net) != bool(line.reason) for line in statement.lines)


def test_the_report_works_a_line_through_from_base_value_to_net(office):
    (page,) = pages_of(settlement_pdf(settled(hailed_declaration())))

    for text in ("BORRADOR", "Frutas de Prueba", "Daños 10", "20.000,00 €", "22,5 %", "27ª", "1 / 1"):
        assert text in page
    assert page.index("4.500,00 €") < page.index("Parcelas y daños")


def test_the_report_says_why_nothing_is_paid(office):
    declaration = hailed_declaration(pct=10)
    make_damage(declaration.parcels.get(), 30, risk="drought")

    text = " ".join(pages_of(settlement_pdf(settled(declaration))))

    assert "El daño, del 10 %, no supera el mínimo del 10 %." in text
    assert "no ampara «Sequía»" in text


def test_a_long_farm_table_repeats_its_head_on_the_next_page(office):
    declaration = make_declaration(module="1", options={"farm_deductible": "flat-30"})
    for _ in range(60):
        make_damage(make_parcel(declaration), 40)

    pages = pages_of(settlement_pdf(settled(declaration)))

    assert sum("Valor perdido" in page for page in pages) >= 2
    assert "120.000,00 €" in pages[0]  # (40 − 30) % of 60 × 20,000


def test_a_settlement_on_assumed_figures_says_so(office):
    declaration = make_declaration("persimmon-2012", options={}, cover_from="2013-01-25")
    make_damage(make_parcel(declaration, crop="kiwi"), on="2013-07-05")
    settlement = settled(declaration)

    assert settlement.rests_on_assumptions
    assert "cifras supuestas" in pages_of(settlement_pdf(settlement))[0]


def test_markup_in_a_name_or_a_number_stays_text(signed_in):
    name = '<img src="x"> & <b>Hijos</b>'
    settlement = settled(hailed_declaration(number='A/"1"\\ñ', holder=make_holder(name=name)))
    client = signed_in(AUDITOR)

    download = client.get(f"{settlement.get_absolute_url()}pdf/")

    assert "<b>Hijos" not in client.get(settlement.get_absolute_url()).text
    assert name in pages_of(download.getvalue())[0]
    assert download["Content-Disposition"] == "attachment; filename*=utf-8''liquidacion-A1%C3%B1.pdf"


def test_a_user_who_may_not_read_settlements_gets_no_pdf(signed_in):
    settlement = settled(hailed_declaration())

    assert signed_in(ADJUSTER).get(f"{settlement.get_absolute_url()}pdf/").status_code == 403


def test_the_report_and_the_shares_follow_a_line_that_gave_way_to_the_capital(office):
    parcel = make_parcel(declaration := make_declaration())
    make_damage(parcel, 50, compensation=6000)
    make_damage(parcel, 50, risk="wind")
    settlement = settled(declaration)

    text = " ".join(pages_of(settlement_pdf(settlement)))

    # Hail is 45 % of 20,000 + 6,000, and wind 50 + 5 carried − 20
    assert "Los 7.000,00 € se limitan a lo que queda de un capital de 20.000,00 €" in text
    assert dict(settlement.shares.values_list("risk", "net")) == {"hail": 15000, "wind": 5000}
