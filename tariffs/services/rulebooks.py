"""From stored versions to rulebooks."""

from collections.abc import Collection, Iterable
from contextlib import suppress

from django.utils.translation import gettext as _

from common.fingerprints import digest_of
from common.problems import Problem, Refused
from tariffs.models import Plan, PlanVersion
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import StoredRow

# Published rows never change, so each process reads them once.
_published: dict[tuple[int, str], Rulebook] = {}


def stored_rows(version: PlanVersion) -> list[StoredRow]:
    return [StoredRow(*row) for row in version.rows.values_list("table", "cells", "clause", "basis", "note")]


def rows_digest(rows: Iterable[StoredRow]) -> str:
    # Sorted here, because databases disagree on how to order table names.
    by_table = sorted(rows, key=lambda row: row.table)
    return digest_of([[row.table, row.cells, row.clause, row.basis, row.note] for row in by_table])


def rulebook_of(version: PlanVersion) -> Rulebook:
    if version.is_draft:
        return Rulebook(version.plan.code, stored_rows(version))
    key = (version.pk, version.digest)
    if key not in _published:
        rows = stored_rows(version)
        if rows_digest(rows) != version.digest:
            raise Refused(_("Las tablas de %(version)s no son las que se publicaron.") % {"version": version})
        _published[key] = Rulebook(version.plan.code, rows)
    return _published[key]


def current_versions() -> dict[int, PlanVersion]:
    """The latest published version of each plan that has one, by the plan's id."""
    published = PlanVersion.objects.filter(state=PlanVersion.State.PUBLISHED).select_related("plan")
    return {version.plan_id: version for version in published.order_by("number")}


def current_rulebooks(codes: Collection[str] | None = None) -> dict[str, Rulebook]:
    """By plan code. Tables that were altered are left out, so that they stop no other plan."""
    books = {}
    for version in current_versions().values():
        if codes is None or version.plan.code in codes:
            with suppress(Refused):
                books[version.plan.code] = rulebook_of(version)
    return books


def current_rulebook(plan: Plan) -> Rulebook:
    if version := plan.current_version():
        return rulebook_of(version)
    raise Refused(_("El plan %(plan)s aún no tiene ninguna versión publicada.") % {"plan": plan.code})


def unknown_plan(code: str, known: Iterable[str]) -> Refused:
    message = _("no existe este plan; hay: %(codes)s") % {"codes": ", ".join(sorted(known))}
    return Refused(Problem(message, field="plan", value=code))


def plan_by_code(code: str) -> Plan:
    if plan := Plan.objects.filter(code=code).first():
        return plan
    raise unknown_plan(code, Plan.objects.values_list("code", flat=True))
