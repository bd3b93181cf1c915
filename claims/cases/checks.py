"""The engine as the judge of whether stored data makes sense."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from claims.cases.stored import cases_of
from claims.engine import read_case, settle
from common.problems import Problem, Refused
from policies.models import Declaration
from tariffs.services.rulebooks import current_versions, rulebook_of


def settling_problems(declaration_ids: Collection[int]) -> dict[int, list[Problem]]:
    """Why each declaration in force could not be settled as it stands, for those that could not.

    A writer calls it before committing, and rolls back if its change brought a problem.
    """
    versions = current_versions()
    plans = dict(Declaration.objects.in_force().filter(pk__in=declaration_ids).values_list("pk", "plan"))
    problems = {}
    for declaration_id, case in cases_of(plans).items():
        try:
            if case["parcels"] and plans[declaration_id] in versions:
                settle(rulebook_of(versions[plans[declaration_id]]), read_case(case))
        except Refused as refusal:
            problems[declaration_id] = refusal.problems
    return problems


def problems_of(declaration_id: int) -> list[Problem]:
    return settling_problems([declaration_id]).get(declaration_id, [])


@contextmanager
def problems_brought(declaration_id: int) -> Iterator[list[Problem]]:
    """Once the block ends, the list holds the problems that the policy did not have before it."""
    before = problems_of(declaration_id)
    brought: list[Problem] = []
    yield brought
    brought += [problem for problem in problems_of(declaration_id) if problem not in before]
