from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.admin.children import ChildForm
from common.admin.forms import select
from common.problems import Problem, Refused
from policies.models import Declaration
from policies.situations import declaration_situation, parcel_situation
from tariffs.rulebook.eligibility import choice_problems, offered_choices, parcel_problems, unknown_code
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.vocabulary import Option
from tariffs.services.rulebooks import current_rulebook


class DeclarationForm(ChildForm):
    layout = [
        (
            _("Póliza"),
            ["number", "holder", "plan", "state", "contracted_on", "cover_from", "complementary_from"],
        ),
        (_("Cobertura"), ["module", "options"]),
        (_("Historial del asegurado"), ["bonus_pct", "high_loss_type", "low_loss", "renewal"]),
    ]

    class Meta:
        model = Declaration
        fields = [
            *("number", "holder", "plan", "state", "contracted_on", "cover_from", "complementary_from"),
            *("module", "bonus_pct", "high_loss_type", "low_loss", "renewal"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.book = current_rulebook(self.parent)
        self.offer("module", {code: f"{code} · {name}" for code, name in self.book.names("modules").items()})
        self.spread("options", self._option_selects())

    def _option_selects(self) -> dict[str, forms.Field]:
        offers = [
            (module, offered_choices(Situation(self.book, module=module, crop=crop)))
            for module in self.book["modules"].branches
            for crop in self.book["crops"].branches
        ]
        names = self.book.names("choices")
        selects: dict[str, forms.Field] = {}
        for option in Option:
            modules = dict.fromkeys(module for module, offer in offers if option in offer)
            choices = {code: names.get(code, code) for _, offer in offers for code in offer.get(option, ())}
            stored = self.instance.options.get(option)
            if choices or stored:
                hint = gettext("Se elige en los módulos: %(modules)s.") % {"modules": ", ".join(modules)}
                selects[option.value] = select(option.label, choices, stored, required=False, help_text=hint)
        return selects

    def clean(self) -> dict[str, Any] | None:
        self.instance.options = self.gathered("options")
        return super().clean()

    def check_record(self) -> None:
        policy = self.instance
        is_stored_draft = policy.pk and policy.state == Declaration.State.DRAFT
        if is_stored_draft and (policy.claims.exists() or policy.settlements.exists()):
            message = gettext("Una póliza con siniestros o liquidaciones no puede volver a borrador.")
            raise Refused(Problem(message, field="state"))
        problems = list(unknown_code(self.book, "modules", self.instance.module, "module"))
        if problems := problems or self._cover_problems():
            selects = self.parts["options"]
            raise Refused(replace(found, field=selects.get(found.field, found.field)) for found in problems)

    def _cover_problems(self) -> list[Problem]:
        declaration = declaration_situation(self.book, self.instance)
        complementary = bool(self.instance.complementary_from)
        parcels = list(self.instance.parcels.all()) if self.instance.pk else []
        if not parcels:
            # The crop is not known yet: the choices need only suit one that the plan insures.
            crops = [declaration.given(crop=crop) for crop in self.book["crops"].branches]
            return min((choice_problems([crop], complementary=complementary) for crop in crops), key=len)
        if not complementary and any(parcel.complementary_kg for parcel in parcels):
            message = gettext("Hay parcelas con kilos complementarios, que necesitan esta fecha.")
            return [Problem(message, field="complementary_from")]
        situations = {parcel.number: parcel_situation(declaration, parcel) for parcel in parcels}
        return choice_problems(list(situations.values()), complementary=complementary) or _by_cause(
            (number, problem) for number, parcel in situations.items() for problem in parcel_problems(parcel)
        )


def _by_cause(found: Iterable[tuple[int, Problem]]) -> list[Problem]:
    """One problem for each cause, naming its parcels."""
    numbers: dict[str, list[str]] = {}
    for number, problem in found:
        numbers.setdefault(problem.message, []).append(str(number))
    return [
        Problem(
            gettext("%(cause)s. Parcelas: %(numbers)s.") % {"cause": cause, "numbers": ", ".join(parcels)}
        )
        for cause, parcels in numbers.items()
    ]
