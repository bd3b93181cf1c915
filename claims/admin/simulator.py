from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern
from django.utils.translation import gettext as _

from claims.cases.stored import CaseData, case_of
from claims.engine import read_case, settle
from claims.explaining.statement import Statement
from claims.forms.simulator import SimulatorForms
from claims.settlements.comparison import alternatives
from common.admin.base import BaseAdmin, require
from common.problems import Refused
from parcels.services import comarca_names
from policies.models import Declaration
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.steps import as_json
from tariffs.rulebook.vocabulary import Option
from tariffs.services.rulebooks import current_versions, rulebook_of


class SimulatorPages(BaseAdmin):
    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        return [*super().list_tools(request), (_("Simulador"), self.url("simulator"))]

    def get_urls(self) -> list[URLPattern]:
        return [self.route("simulator/", self.simulator_view, "simulator"), *super().get_urls()]

    def simulator_view(self, request: HttpRequest) -> HttpResponse:
        require(request, "tariffs.view_plan")
        versions = {version.plan.code: version for version in current_versions().values()}
        plan, real = request.GET.get("plan", ""), {}
        context: dict[str, Any] = {"opts": None, "plans": [version.plan for version in versions.values()]}
        if policy := request.GET.get("policy", "").strip():
            require(request, "policies.view_declaration")
            if declaration := Declaration.objects.filter(number=policy).first():
                plan, real = declaration.plan.code, case_of(declaration)
            else:
                plan, context["missing_policy"] = "", policy
        if plan in versions:
            book = rulebook_of(versions[plan])
            forms = SimulatorForms(request.POST or None, book=book, real=real)
            context |= {"forms": forms, "version": versions[plan], "policy": policy}
            if case := forms.case() if request.POST else real:
                context |= _outcome(book, case)
        return self.page(request, "claims/simulator.html", _("Simulador"), **context)


def _outcome(book: Rulebook, case: CaseData) -> dict[str, Any]:
    try:
        answer = settle(book, read_case(case))
    except Refused as refusal:
        return {"problems": refusal.problems}
    names = book.names("choices")
    rows = [
        {
            "alternative": other,
            "choices": [f"{Option(option).label}: {names[code]}" for option, code in other.options.items()],
            "chosen": (other.module, other.options) == (case["module"], case.get("options", {})),
            "difference": None if other.net is None else other.net - answer.net,
        }
        for other in alternatives(book, case)
    ]
    statement = Statement(case=case, answer=as_json(answer), book=book, heading={"comarcas": comarca_names()})
    return {"statement": statement, "alternatives": rows}
