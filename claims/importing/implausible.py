"""What a file may store, though someone should look at it first. Most of it will be a doubt."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from typing import Any

from dateutil.relativedelta import relativedelta
from django.dispatch import receiver
from django.utils.translation import gettext as _

from claims.doubts.in_case.trial import Trial
from claims.doubts.in_records.actas import unlike_their_actas
from claims.doubts.in_records.covers import changed_covers
from claims.doubts.in_records.raises import raised_values
from claims.doubts.in_records.recintos import twin_parcels
from claims.doubts.in_records.under_review import Policies
from claims.doubts.wording import fact_in_words
from claims.engine.cover import ParcelCover
from claims.explaining.steps import worded
from claims.importing import columns
from claims.importing.corrections import DATE_SYSTEMS_APART
from common import formats
from common.importing.intake import Intake, grouped
from common.tables import Row
from policies.importing import columns as declared
from policies.importing.loader import declarations_created
from policies.models import Declaration
from tariffs.rulebook.steps import Step, as_json
from tariffs.rulebook.vocabulary import Guarantee

_COLUMN_OF = {
    column.attribute.rpartition(".")[2]: column.name
    for column in (*declared.COLUMNS, *columns.COLUMNS)
    if column.attribute
} | {"date": "fecha_siniestro", "risk": "riesgo", "measure": "dano_pct"}
_OF_THE_RISK = ("risk_not_covered", "not_in_module", "not_insured_before", "seedlings_have_no_production")


def warn_of_implausible(intake: Intake, policies: Policies, rows: Mapping[int, Sequence[Row]]) -> None:
    """Of policies that the file has just changed."""
    is_of_appraisals = "plan" not in intake.present
    for finder in (unlike_their_actas,) if is_of_appraisals else (raised_values, changed_covers):
        for pk, found in finder(policies):
            for fact in found.facts:
                if (stamp := fact.inputs.get("stamp")) and stamp["at"] >= intake.started_at:
                    _warn_of_change(intake, rows[pk], fact)
    if is_of_appraisals:
        for pk, trial in policies.trials.items():
            _warn_of_uncovered(intake, rows[pk], trial)


def _warn_of_change(intake: Intake, rows: Sequence[Row], fact: Step) -> None:
    inputs, data = fact.inputs, as_json(fact)
    of_parcel = [row for row in rows if str(row["parcela"]) == inputs.get("parcel")]
    of_loss = [row for row in of_parcel if row.values.get("riesgo") == inputs.get("risk")]
    name = _COLUMN_OF.get(inputs["change"]["name"].rpartition(".")[2], "parcela")
    words = fact_in_words(data | {"inputs": data["inputs"] | {"stamp": None}})
    message = f"{words.text.removesuffix('.')} ({words.clause}). {_('Quedará un reparo.')}"
    intake.warn((of_loss or of_parcel or rows)[0], name, message)


def _warn_of_uncovered(intake: Intake, rows: Sequence[Row], trial: Trial) -> None:
    if not (reasons := dict(_uncovered(trial))):
        return
    for row in rows:
        risk, day = row["riesgo"], row["fecha_siniestro"]
        reason = reasons.get((str(row["parcela"]), risk, day, row["garantia"]))
        if reason and not row["exclusion"] and row["dano_pct"] != 0:
            words, starts = worded(as_json(reason)), trial.case.cover_from
            message = _(
                "El siniestro del %(day)s queda fuera de la cobertura de la póliza %(policy)s, que tiene "
                "efecto desde el %(starts)s, y no se pagará. %(reason)s (%(clause)s)."
            ) % {
                "day": formats.day(day),
                "policy": trial.case.id,
                "starts": formats.day(starts),
                "reason": words.text.removesuffix("."),
                "clause": words.clause,
            }
            if _is_of_another_system(day, starts):
                message += " " + _("Revise el año: una fecha copiada de otro libro puede correrse cuatro.")
            name = "riesgo" if reason.rule in _OF_THE_RISK else "fecha_siniestro"
            intake.warn_once((trial.case.id, risk, day, reason.rule), row, name, message)


def _uncovered(trial: Trial) -> Iterator[tuple[tuple[Any, ...], Step]]:
    """Each loss that is not covered, by parcel, risk, date and guarantee, with the reason."""
    for report in trial.answer.parcels:
        for damage in report.damages:
            if not damage.covered:
                yield (report.id, damage.risk, damage.date, damage.guarantee), damage.steps[-1]
    for parcel in trial.damaged:
        for loss in (loss for item in parcel.installations for loss in item.damages):
            cover = ParcelCover(trial.case, parcel, trial.situation(parcel))
            if not (verdict := cover.judge(loss, Guarantee.INSTALLATIONS)).covered:
                yield (parcel.id, loss.risk, loss.date, Guarantee.INSTALLATIONS), verdict.steps[-1]


def _is_of_another_system(day: date, starts: date) -> bool:
    shifted = (day + timedelta(sign * DATE_SYSTEMS_APART) for sign in (1, -1))
    return any(starts <= other < starts + relativedelta(years=1) for other in shifted)


@receiver(declarations_created)
def warn_of_repeated_policies(
    intake: Intake, rows: Mapping[Declaration, Sequence[Row]], **_signal: Any
) -> None:
    """One parcel in common is only an objection. With half of them, the policy may be a copy."""
    by_id = {declaration.pk: its_rows for declaration, its_rows in rows.items()}
    for pk, other, twins in twin_parcels(list(rows)):
        repeated, parcels = len({own.pk for own, _twin in twins}), len(grouped(by_id[pk], "parcela"))
        # Two new ones are each other's twin, and the later is the likelier copy.
        if other.pk < pk and 2 * repeated >= parcels:
            message = _(
                "Parece repetir la póliza %(policy)s, del mismo asegurado y cosecha. Parcelas que coinciden: "
                "%(repeated)d de %(parcels)d. Si es la misma, escriba aquel número."
            )
            words = {"policy": other.number, "repeated": repeated, "parcels": parcels}
            intake.warn(by_id[pk][0], "poliza", message % words)
