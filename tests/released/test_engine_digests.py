"""A changed engine must never look like tampering, so its output changes only with ENGINE_VERSION."""

from dataclasses import replace

import pytest

from claims.engine import ENGINE_VERSION, settle
from claims.explaining.wording import WORDING
from tariffs.shipped import shipped_plans
from tests.released import engine_digests
from tests.released.engine_digests import (
    COMMAND,
    Case,
    EngineChanged,
    entries_of,
    record,
    recorded_outputs,
    recorded_versions,
    stored_cases,
)
from tests.support.cases import FRUIT, case, damage, parcel


def rules_in(output):
    damages = [damage for report in output["parcels"] for damage in report["damages"]]
    return {
        step["rule"] for part in (*output["lines"], *output["parcels"], *damages) for step in part["steps"]
    }


def test_the_output_on_cases_of_every_rule_is_the_one_recorded_for_this_version():
    cases = stored_cases()
    assert max(recorded_versions()) <= ENGINE_VERSION, "ENGINE_VERSION never goes down."

    outputs = recorded_outputs(ENGINE_VERSION, cases)

    unrecorded = [case.name for key, case in cases.items() if key not in outputs]
    assert not unrecorded, f"Engine {ENGINE_VERSION} has no digest for some cases. Run `{COMMAND}`."
    unreached = set(WORDING).difference(*map(rules_in, filter(None, outputs.values())))
    assert not unreached, (
        f"Add a case with these rules to tests/data/engine/rare-steps.jsonl; run `{COMMAND}`."
    )


def hailed(pct):
    return {f"hail-{pct}": Case(f"hail-{pct}", case(FRUIT, "P", parcel(damage("hail", "2025-07-05", pct))))}


def settle_with_another_input(book, case):
    answer = settle(book, case)
    answer.lines[0].steps[0].inputs["another_pct"] = 1
    return answer


@pytest.mark.parametrize(
    ("name", "changed"),
    [
        ("settle", settle_with_another_input),
        ("shares_of", lambda case, answer: {}),
        ("margin_of", lambda line: line.net),
    ],
)
def test_a_changed_output_is_recorded_only_under_a_new_version(tmp_path, monkeypatch, name, changed):
    record(1, hailed(25), tmp_path)
    first = entries_of(1, tmp_path)
    monkeypatch.setattr(engine_digests, name, changed)

    with pytest.raises(EngineChanged, match=r"hail-25.*raise ENGINE_VERSION"):
        record(1, hailed(25) | hailed(30), tmp_path)
    (second,) = record(2, hailed(25), tmp_path)

    assert entries_of(1, tmp_path) == first
    assert second.output != first["hail-25"].output


def test_an_edited_shipped_plan_reaches_only_the_cases_that_are_added_later(tmp_path, monkeypatch):
    record(1, hailed(25), tmp_path)
    plan = shipped_plans()[FRUIT]
    rows = tuple(
        replace(row, cells={**row.cells, "deductible": "8"})
        if row.table == "terms" and row.cells.get("hail_option") == "damage-10"
        else row
        for row in plan.rows
    )
    monkeypatch.setattr(engine_digests, "shipped_plans", lambda: {FRUIT: replace(plan, rows=rows)})
    cases = hailed(25) | hailed(50)

    assert [entry.name for entry in record(1, cases, tmp_path)] == ["hail-50"]
    record(2, cases, tmp_path)

    # 25 % of 20,000 € less a tenth, and 50 % less 8 %.
    for version in (1, 2):
        assert [it["net"] for it in recorded_outputs(version, cases, tmp_path).values()] == [
            "4500.00",
            "9200.00",
        ]
