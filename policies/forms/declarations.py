from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.admin.children import ChildForm
from common.admin.forms import select
from common.problems import Refused
from policies.models import Declaration
from policies.services.edit_rules import check_edit
from policies.services.numbers import proposed_number
from policies.situations import declaration_situation
from tariffs.rulebook.eligibility import offered_choices
from tariffs.rulebook.vocabulary import Option
from tariffs.services.rulebooks import current_rulebook

_POLICY = ["number", "holder", "collective", "plan", "contracted_on", "complementary_from"]
_STANDING = ["bonus_pct", "high_loss_type", "low_loss", "renewal"]


class DeclarationForm(ChildForm):
    """A draft is saved whatever its objections. A policy that came in force by file must stay settleable."""

    layout = [
        (_("Póliza"), _POLICY),
        (_("Cobertura"), ["module", "options"]),
        (_("Datos del asegurado"), ["priority_holder", "assigned_yield", *_STANDING]),
    ]

    class Meta:
        model = Declaration
        fields = [*_POLICY, "module", "priority_holder", "assigned_yield", *_STANDING]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.book = current_rulebook(self.parent)
        self.offer("module", {code: f"{code} · {name}" for code, name in self.book.names("modules").items()})
        self.offers = {module: self._offered_in(module) for module in self.book["modules"].branches}
        """By module, the codes that each of the choices' selects may take."""
        self.spread("options", self._option_selects())
        if self.instance.assigned_yield is None and not self._assigns_yields():
            del self.fields["assigned_yield"]
        if self.instance.is_draft:
            self._prepare_draft()

    def _assigns_yields(self) -> bool:
        return any(rule["default_kg_ha"] is not None for rule in self.book["yield_rules"].rows)

    def _prepare_draft(self) -> None:
        if not self.instance.pk:
            self.initial.setdefault("number", proposed_number(self.parent))
        self.fields["contracted_on"].help_text = gettext("En blanco, el día en que se emita.")
        self.fields["bonus_pct"].help_text = gettext(
            "Negativo si es una bonificación. Al guardar, lo que decida el histórico sustituye a lo escrito."
        )
        if not self.instance.complementary_from:
            del self.fields["complementary_from"]

    def _offered_in(self, module: str) -> dict[str, list[str]]:
        policy = declaration_situation(self.book, self.instance)
        offered: dict[str, dict[str, None]] = {}
        for crop in self.book["crops"].branches:
            for option, codes in offered_choices(policy.given(module=module, crop=crop)).items():
                offered.setdefault(f"options_{option}", {}).update(dict.fromkeys(codes))
        return {name: list(codes) for name, codes in offered.items()}

    def _option_selects(self) -> dict[str, forms.Field]:
        names = self.book.names("choices")
        selects: dict[str, forms.Field] = {}
        for option in Option:
            codes = [code for offer in self.offers.values() for code in offer.get(f"options_{option}", ())]
            choices, stored = (
                {code: names.get(code, code) for code in codes},
                self.instance.options.get(option),
            )
            if choices or stored:
                selects[option.value] = select(option.label, choices, stored, required=False)
        return selects

    def clean(self) -> dict[str, Any] | None:
        self.instance.options = self.gathered("options")
        return super().clean()

    def check_record(self) -> None:
        try:
            check_edit(self.instance, self.instance)
        except Refused as refusal:
            selects = self.parts["options"]
            found = (replace(each, field=selects.get(each.field, each.field)) for each in refusal.problems)
            raise Refused(found) from None
