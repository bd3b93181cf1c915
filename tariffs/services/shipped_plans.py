"""Loading the plans that come with the product."""

from django.db import transaction
from django.utils.translation import gettext as _

from tariffs.models import Plan, PlanVersion
from tariffs.services.rulebooks import rows_digest
from tariffs.services.versions import create_version, freeze
from tariffs.shipped import ShippedPlan, shipped_plans


@transaction.atomic
def install_shipped_plans() -> list[str]:
    """Publish each shipped plan that is new or has changed, and say what was done or left alone."""
    return [message for shipped in shipped_plans().values() if (message := _install(shipped))]


def _install(shipped: ShippedPlan) -> str:
    heading = {name: getattr(shipped, name) for name in ("name", "line", "harvest_year", "source")}
    plan, _created = Plan.objects.get_or_create(code=shipped.code, defaults=heading)
    if plan.versions.filter(digest=rows_digest(shipped.rows)).exists():
        return ""
    offices_own = plan.versions.exclude(state=PlanVersion.State.PUBLISHED, published_by=None)
    if offices_own.exists():
        return _("%(plan)s: hay tablas nuevas, pero se conservan las que ha editado la oficina.") % {
            "plan": plan.code
        }
    note = _("Tablas incluidas con Pedrisco.")
    version = create_version(plan=plan, rows=shipped.rows, based_on=plan.current_version(), note=note)
    freeze(version, by=None)
    return _("%(version)s publicada.") % {"version": version}
