"""A file's load into a draft: it has a page, and can be undone until the draft moves on."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from common.importing.loads import LoadKind, record_load
from common.importing.obstacles import Obstacle
from common.jobs.kinds import register
from common.models import Job
from tariffs.models import Plan, PlanVersion
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.tables import SPECS
from tariffs.services.drafts import changes_in, replace_table, start_draft, table_rows
from tariffs.services.rulebooks import rows_digest
from tariffs.services.sheets import Reading
from tariffs.services.versions import add_rows, lock_plan


class TariffLoad(LoadKind):
    """Its result keeps, for each table that it replaced, the earlier rows and the digest of its own."""

    permission = "tariffs.change_planversion"
    template = "tariffs/load_outcome.html"

    def page_context(self, job: Job) -> dict[str, Any]:
        return {"version": _version(job), "tables": self.undo_effects(job)}

    def later_work(self, job: Job) -> list[Obstacle]:
        if not (version := _version(job)):
            return [Obstacle(_("Este borrador se ha descartado."))]
        url = version.get_absolute_url()
        if not version.is_draft:
            cause = _("Se ha publicado después de la carga.")
            return [Obstacle(cause, str(version), url, version.published_by, version.published_at)]
        return [
            Obstacle(_("Ha cambiado después de la carga."), SPECS[table["name"]].title, url)
            for table in job.result["tables"]
            if rows_digest(table_rows(version, table["name"])) != table["digest"]
        ]

    def undo_effects(self, job: Job) -> list[dict[str, Any]]:
        return [
            {
                "label": SPECS[table["name"]].title,
                "deleted": table["loaded"],
                "restored": len(table["earlier"]),
            }
            for table in job.result["tables"]
        ]

    def undo(self, job: Job, by: User | None) -> None:
        lock_plan(job.result["plan"])
        self.check_undoable(job)
        draft = PlanVersion.objects.get(pk=job.result["draft"])
        for table in job.result["tables"]:
            # Not `replace_table`, which would take the earlier rows for an editor's own and reviewed.
            draft.rows.filter(table=table["name"]).delete()
            add_rows(draft, (StoredRow(**row) for row in table["earlier"]))
        if job.result["started_draft"] and not changes_in(draft):
            draft.delete()
        elif by:
            draft.editors.add(by)


@register
class RatesLoad(TariffLoad):
    name = "import_rates"
    label = gettext_lazy("Carga de tasas")


@register
class WorkbookLoad(TariffLoad):
    name = "import_plan"
    label = gettext_lazy("Carga de un libro de tarifas")


def load_tables(
    kind: type[TariffLoad],
    plan: Plan,
    tables: Mapping[str, Sequence[StoredRow]],
    *,
    reading: Reading,
    name: str,
    by: User | None,
) -> tuple[PlanVersion, Job]:
    """Into the plan's draft, which is started if need be. The caller has locked the plan."""
    existing = plan.draft()
    draft, replaced = existing or start_draft(plan=plan), []
    for table, rows in tables.items():
        earlier = table_rows(draft, table)
        replace_table(version=draft, table=table, rows=rows, seen=rows_digest(earlier), by=by)
        digest = rows_digest(table_rows(draft, table))
        replaced.append(
            {"name": table, "earlier": list(map(asdict, earlier)), "loaded": len(rows), "digest": digest}
        )
    result = {"plan": plan.pk, "draft": draft.pk, "started_draft": not existing, "tables": replaced}
    result |= {
        "read": reading.read,
        "skipped": reading.skipped,
        "warnings": list(map(asdict, reading.warnings)),
    }
    return draft, record_load(kind, name=name or str(draft), result=result, by=by)


def _version(job: Job) -> PlanVersion | None:
    return PlanVersion.objects.filter(pk=job.result["draft"]).first()
