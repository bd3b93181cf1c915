from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.admin.forms import DayField, RecordForm
from common.forms import NumberField, WholeNumberField
from common.parsing.words import fold
from common.problems import Refused
from policies.models import ParcelSeason, YieldReview
from policies.services.parcel_history import rulebooks_by_line, season_problems, whole_parcel


class ParcelSeasonForm(RecordForm):
    layout = (
        (
            _("Plantación"),
            ("line", "harvest_year", "sigpac", "crop", "variety", "variety_group", "age_years"),
        ),
        (_("Seguro"), ("area_ha", "insured_kg", "complementary_kg", "ceiling_kg", "high_loss_type")),
        (_("Siniestros"), ("final_kg", "hail_loss_kg", "frost_loss_kg", "rain_indemnity", "rain_premium")),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.books = rulebooks_by_line()
        if "crop" in self.fields:
            crops = [book.names("crops") for book in self.books.values()]
            self.offer("crop", {code: name for names in crops for code, name in names.items()})

    def clean_sigpac(self) -> str:
        try:
            return whole_parcel(self.cleaned_data["sigpac"])
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from None

    def check_record(self) -> None:
        season = self.instance
        if problems := season_problems(season, self.books):
            raise Refused(problems)
        same = {
            name: getattr(season, name) for name in ("line", "harvest_year", "sigpac", "crop", "age_years")
        }
        others = ParcelSeason.objects.filter(source=None, **same).exclude(pk=season.pk)
        if any(fold(other.variety) == fold(season.variety) for other in others):
            raise Refused(
                gettext("Ya consta esta plantación en esa cosecha. Sume los recintos en un registro.")
            )


class ReviewRequestForm(forms.Form):
    parcel = WholeNumberField(
        label=_("Parcela"),
        required=False,
        widget=forms.TextInput,
        help_text=_("Su número en la póliza. En blanco, toda la explotación."),
    )
    requested_on = DayField(label=_("Fecha de la solicitud"), initial=timezone.localdate)
    grounds = forms.CharField(label=_("Motivos"), max_length=2000, widget=forms.Textarea({"rows": 4}))


class ReviewOutcomeForm(forms.Form):
    outcome = forms.ChoiceField(
        label=_("Resolución"),
        choices=[(state, state.label) for state in (YieldReview.State.GRANTED, YieldReview.State.REJECTED)],
    )
    granted_yield = NumberField(
        label=_("Rendimiento concedido (kg/ha)"), required=False, max_digits=9, decimal_places=2
    )
    resolved_on = DayField(label=_("Fecha de la resolución"), initial=timezone.localdate)

    def clean(self) -> None:
        granted = self.cleaned_data.pop("outcome", None) == YieldReview.State.GRANTED
        if not self.errors and granted == (self.cleaned_data["granted_yield"] is None):
            self.add_error("granted_yield", _("Indíquelo si se concede; déjelo en blanco si se deniega."))
