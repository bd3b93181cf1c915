"""What a season's pages cover: one harvest, or one plan."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext as _

from office.dashboard.links import list_url, page_url
from policies.models import Declaration
from tariffs.models import Plan


@dataclass(frozen=True)
class Scope:
    key: str
    name: str
    plan_ids: tuple[int, ...]

    def covers(self, path: str = "declaration__") -> Q:
        return Q((f"{path}plan__in", self.plan_ids))

    def list_url(self, model: str, path: str = "declaration__", **query: Any) -> str:
        lookup = "exact" if len(self.plan_ids) == 1 else "in"
        return list_url(model, **query, **{f"{path}plan__id__{lookup}": ",".join(map(str, self.plan_ids))})

    def page_url(self, name: str, **query: Any) -> str:
        return page_url(name, season=self.key, **query)


def scopes() -> list[Scope]:
    """Each harvest, latest first, followed by its plans."""
    found = []
    for year, group in groupby(Plan.objects.all(), key=lambda plan: plan.harvest_year):
        plans = list(group)
        name = _("Cosecha %(year)d") % {"year": year}
        found.append(Scope(str(year), name, tuple(plan.pk for plan in plans)))
        found += (Scope(plan.code, plan.name, (plan.pk,)) for plan in plans)
    return found


def usual_scope(offered: list[Scope]) -> Scope | None:
    """The latest harvest with a policy in force."""
    in_force = Declaration.objects.in_force().filter(plan=OuterRef("pk"))
    in_use = set(Plan.objects.filter(Exists(in_force)).values_list("pk", flat=True))
    return next((scope for scope in offered if in_use & set(scope.plan_ids)), next(iter(offered), None))
