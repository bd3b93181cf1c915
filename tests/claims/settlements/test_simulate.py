import io
import json
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from claims.models import Settlement
from tests.support.records import DATA

CASE_FILES = sorted((DATA / "cases").glob("*.jsonl"))
FIRST_CASE = (DATA / "cases" / "worked.jsonl").read_text().splitlines()[0]


def simulate(path):
    """The answers, and whether any case was refused."""
    output = io.StringIO()
    try:
        call_command("simulate", path, stdout=output)
        refused = False
    except CommandError:
        refused = True
    return [json.loads(line) for line in output.getvalue().splitlines()], refused


def paid(answer):
    return sorted((line["guarantee"], line["unit"], line["group"], line["net"]) for line in answer["lines"])


@pytest.mark.once
@pytest.mark.parametrize("path", CASE_FILES, ids=lambda path: path.stem)
def test_every_case_gives_its_expected_lines_to_the_cent(office, path):
    cases = [json.loads(line) for line in path.read_text().splitlines()]
    answers, refused = simulate(path)

    assert [answer["id"] for answer in answers] == [case["id"] for case in cases]
    assert refused == any("error" in case["expect"] for case in cases)
    for case, answer in zip(cases, answers, strict=True):
        if "error" in case["expect"]:
            assert answer.keys() == {"id", "error"}, case["id"]
        else:
            assert answer["net"] == case["expect"]["net"], case["id"]
            # The cases of edges.jsonl give the net alone.
            assert path.stem == "edges" or paid(answer) == paid(case["expect"]), case["id"]
    assert not Settlement.objects.exists()


def test_a_bad_line_is_named_and_the_others_still_get_their_answers(office, tmp_path):
    lines = [
        "{not json",
        FIRST_CASE.replace("fruit-2024", "olive-1999"),
        "[]",
        '{"id": 1, "id": 2}',
        FIRST_CASE,
    ]
    (path := tmp_path / "cases.jsonl").write_text("\n".join(lines))

    answers, refused = simulate(path)

    assert refused
    assert answers[0]["error"].startswith("fila 1: no es JSON válido")
    assert "«olive-1999»" in answers[1]["error"]
    assert "se espera un objeto" in answers[2]["error"]
    assert "campo repetido: id" in answers[3]["error"]
    assert answers[4]["net"] == "4500.00"


def test_json_numbers_are_read_exactly(office, tmp_path):
    # 22.5 % of 1,002 kg at 0.10 is 22.545, which floats put just under the half cent.
    (path := tmp_path / "case.json").write_text(FIRST_CASE.replace("40000", "1002").replace('"0.50"', "0.10"))

    assert Decimal(simulate(path)[0][0]["net"]) == Decimal("22.55")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_one_case_may_span_lines_in_a_windows_encoding(office, tmp_path, encoding):
    (path := tmp_path / "case.json").write_text(
        json.dumps(json.loads(FIRST_CASE), indent=2), encoding=encoding
    )

    assert simulate(path)[0][0]["net"] == "4500.00"
