"""Loading the plans that come with the product."""

from collections.abc import Iterator

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from tariffs.models import Plan, PlanVersion
from tariffs.rulebook.entries import texts_of
from tariffs.rulebook.notation import Notation
from tariffs.services.corrections import Brought, bring_corrections, lacks_corrections, was_discarded
from tariffs.services.places import place_names
from tariffs.services.rulebooks import rows_digest, stored_rows
from tariffs.services.versions import create_version, freeze, lock_plan
from tariffs.shipped import ShippedPlan, shipped_plans


@transaction.atomic
def install_shipped_plans() -> list[str]:
    """Publish each shipped plan that is new or has changed, and say what was done or left alone.

    A plan that the office has edited or rolled gets the changes as a draft instead.
    """
    messages = [message for shipped in shipped_plans().values() if (message := _install(shipped))]
    offices = Plan.objects.filter(pk__in=_offices_own().values("plan"))
    return messages + [message for plan in offices.order_by("pk") for message in _correct(plan)]


def _offices_own() -> QuerySet[PlanVersion]:
    return PlanVersion.objects.exclude(state=PlanVersion.State.PUBLISHED, published_by=None)


def _install(shipped: ShippedPlan) -> str:
    heading = {name: getattr(shipped, name) for name in ("name", "line", "harvest_year", "source")}
    plan, _created = Plan.objects.get_or_create(code=shipped.code, defaults=heading)
    lock_plan(plan.pk)
    current = plan.current_version()
    if (current and current.digest == rows_digest(shipped.rows)) or _offices_own().filter(plan=plan).exists():
        return ""
    note = _("Tablas incluidas con Pedrisco.")
    version = create_version(plan=plan, rows=shipped.rows, based_on=current, note=note)
    freeze(version, by=None)
    return _("%(version)s publicada.") % {"version": version}


def _correct(plan: Plan) -> Iterator[str]:
    lock_plan(plan.pk)
    draft = plan.draft()
    latest = draft or plan.current_version()
    assert latest
    names = {"plan": plan.code, "draft": draft}
    is_a_correction = bool(draft and draft.corrections.exists())
    if not lacks_corrections(latest):
        if is_a_correction:
            yield _("%(draft)s: el borrador con las tablas corregidas sigue sin publicar.") % names
    elif draft and not is_a_correction:
        message = _(
            "%(plan)s: hay tablas corregidas, pero no se toca el borrador de la oficina, %(draft)s. "
            "Pulse «Traer las correcciones» en la página del plan."
        )
        yield message % names
    elif not draft and was_discarded(plan):
        message = _(
            "%(plan)s: se descartó el borrador con las tablas corregidas. "
            "Para recuperarlo, pulse «Traer las correcciones» en la página del plan."
        )
        yield message % names
    else:
        yield from told(bring_corrections(plan=plan))


def told(brought: Brought) -> Iterator[str]:
    """What was done, and then each row in which the office's value was kept."""
    version = brought.version
    if brought.changes:
        message = _("%(draft)s: borrador con las tablas corregidas, por revisar. Filas cambiadas: %(count)d.")
        yield message % {"draft": version, "count": brought.changes}
    else:
        yield _("%(version)s: las tablas corregidas no cambian ninguna fila.") % {"version": version}
    notation = Notation(stored_rows(version), place_names())
    for conflict in brought.conflicts:
        row = conflict.old or conflict.new
        assert row
        message = _(
            "%(version)s: se conserva lo que cambió la oficina, y no la corrección, en «%(table)s»: %(row)s."
        )
        described = notation.describe(conflict.spec, texts_of(row)) or _("Todos los casos")
        yield message % {"version": version, "table": conflict.spec.title, "row": described}
