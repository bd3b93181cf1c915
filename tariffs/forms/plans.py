"""The forms that act on a whole plan or version."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from common.forms import WholeNumberField
from common.importing.forms import decimal_mark_field


class RollForm(forms.Form):
    code = forms.CharField(
        label=_("Código del plan nuevo"),
        help_text=_("Letras sin acento, cifras y guiones. No se puede cambiar."),
    )
    name = forms.CharField(label=_("Nombre"))
    harvest_year = WholeNumberField(
        label=_("Cosecha"), help_text=_("Las fechas avanzan tantos años como la cosecha.")
    )


class LoadForm(forms.Form):
    file = forms.FileField(label=_("Fichero"), max_length=200)
    decimal_mark = decimal_mark_field()
    hidden_rows = forms.TypedChoiceField(
        label=_("Filas ocultas"),
        required=False,
        empty_value=None,
        choices=[
            ("", _("Cargar solo las que oculta un filtro")),
            ("load", _("Cargarlas todas")),
            ("skip", _("No cargar ninguna")),
        ],
    )
    dry_run = forms.BooleanField(label=_("Solo comprobar, sin guardar"), required=False)

    def arguments(self) -> dict[str, Any]:
        """For the service that loads the file."""
        options = dict(self.cleaned_data)
        file = options.pop("file")
        return options | {
            "content": file.read(),
            "name": file.name,
            "decimal_mark": options["decimal_mark"] or None,
        }


class WorkbookForm(LoadForm):
    file = forms.FileField(label=_("Libro exportado (XLSX, XLS u ODS)"), max_length=200)
    overwrite = forms.BooleanField(
        label=_("Sobrescribir los cambios hechos desde la exportación"), required=False
    )


class SeenForm(forms.Form):
    """Carries the digest of the rows that were on the page."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)


class PublishForm(SeenForm):
    note = forms.CharField(label=_("Motivo del cambio"), widget=forms.Textarea({"rows": 2}), max_length=2000)
    reviewed = forms.BooleanField(
        label=_("Confirmo que las fechas y cifras trasladadas de otro año se han revisado"), required=False
    )

    def __init__(self, *args: Any, needs_review: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not needs_review:
            del self.fields["reviewed"]
