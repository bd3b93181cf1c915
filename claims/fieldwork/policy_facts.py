"""The facts of a policy that an adjuster can learn in the field. They fill blanks, and change nothing."""

from collections.abc import Collection
from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from claims.cases.recintos import lacks_recinto
from claims.fieldwork.sections import Entry, Group, model_inputs, under
from common.admin.forms import select
from common.forms import WholeNumberField
from common.problems import Problem, Refused
from policies.models import InsuredParcel
from policies.services.edits import fill_blanks
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.vocabulary import Zone

NAMES = ("variety", "variety_group", "age_years", "zone", "recinto")


def blanks_of(parcel: InsuredParcel) -> list[str]:
    """A wholly missing reference is not asked for: its penalty is for what the holder left undeclared."""
    return [
        name for name in NAMES if stored_fact(parcel, name) == "" and (name != "recinto" or parcel.sigpac)
    ]


def policy_group(book: Rulebook, names: Collection[str]) -> Group:
    varieties = book.names("varieties")
    inputs = {
        "variety": select(_("Variedad"), varieties, required=False)
        if varieties
        else forms.CharField(label=_("Variedad"), max_length=80, required=False),
        **model_inputs(InsuredParcel, "variety_group", "age_years"),
        "zone": select(_("Zona de helada"), dict(Zone.choices()), required=False),
        "recinto": WholeNumberField(label=_("Recinto"), required=False, min_value=1, max_value=99_999),
    }
    asked = {name: field for name, field in inputs.items() if name in names}
    return Group(_("Datos que faltan en la póliza"), under("policy", asked), folded=True)


def fill_policy(parcel: InsuredParcel, stated: Entry, *, by: User, yields: bool) -> None:
    """A value that the policy contradicts is refused or, if it `yields`, only printed on the acta."""
    blanks = blanks_of(parcel)
    message = _("La póliza ya tiene este dato, y un acta no lo cambia. Anótelo en las observaciones.")
    unlike = [name for name in stated if name not in blanks and stated[name] != stored_fact(parcel, name)]
    if unlike and not yields:
        raise Refused(Problem(message, field=name) for name in unlike)
    values: dict[str, Any] = {name: stated[name] for name in blanks if name in stated}
    if "recinto" in values:
        values["sigpac"] = f"{parcel.sigpac}:{values.pop('recinto')}"
    if values:
        fill_blanks(parcel, values, by=by)


def stored_fact(parcel: InsuredParcel, name: str) -> str:
    if name == "recinto":
        return "" if lacks_recinto(parcel.sigpac) else parcel.sigpac.rpartition(":")[2]
    return "" if (value := getattr(parcel, name)) is None else str(value)
