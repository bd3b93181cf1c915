"""What a row of appraisals must say to make sense by itself."""

from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from claims.importing import columns
from common.importing.intake import Intake, grouped
from common.tables import Column, Row
from tariffs.rulebook.vocabulary import Guarantee

_OF_A_LOSS = (*columns.LOSS, *columns.CLAIM, *columns.DAMAGE, columns.EXCLUSION, *columns.INSTALLATION_DAMAGE)


def check_rows(intake: Intake) -> None:
    """Also completes `garantia` and `instalacion`, which with the loss tell one damage from another."""
    for row in intake.rows:
        if intake.is_filled(row, "riesgo"):
            _check_damage(intake, row)
        elif _stated(row, _OF_A_LOSS):
            message = _("Falta el riesgo. Una fila sin riesgo es un aforo, y no lleva fecha ni daño.")
            intake.error(row, "riesgo", message)
    for rows in grouped(intake.rows, "poliza", "parcela", "riesgo", "fecha_siniestro", "garantia").values():
        _refuse_repeats(intake, rows)


def _stated(row: Row, among: Iterable[Column]) -> list[str]:
    """A zero or a «No» is how many sheets fill the columns that do not apply."""
    return [column.name for column in among if row[column.name] or column.name in row.faulty]


def _check_damage(intake: Intake, row: Row) -> None:
    intake.require(row, "fecha_siniestro", _("Falta la fecha del siniestro, como 31/07/2025."))
    if not intake.is_filled(row, "garantia"):
        on_installation = _stated(row, (columns.INSTALLATION_NUMBER, *columns.INSTALLATION_DAMAGE))
        row.values["garantia"] = (Guarantee.INSTALLATIONS if on_installation else Guarantee.PRODUCTION).value
    if row["garantia"] == Guarantee.INSTALLATIONS:
        row.values["instalacion"] = row["instalacion"] or 1
        intake.require(row, "valor_reposicion", _("Falta el valor de reposición a nuevo, en euros."))
        misplaced = _stated(row, columns.DAMAGE)
    elif row["garantia"]:
        _check_pruning(intake, row)
        misplaced = _stated(row, (columns.INSTALLATION_NUMBER, *columns.INSTALLATION_DAMAGE))
    else:
        return
    for name in misplaced:
        intake.error(row, name, _("El daño de una instalación y el del cultivo van en filas distintas."))
    notified_on, occurred_on = row["fecha_comunicacion"], row["fecha_siniestro"]
    if notified_on and occurred_on and notified_on < occurred_on:
        intake.error(row, "fecha_comunicacion", _("La comunicación no puede ser anterior al siniestro."))


def _check_pruning(intake: Intake, row: Row) -> None:
    if any(intake.is_filled(row, column.name) for column in columns.PRUNING):
        for column in columns.PRUNING:
            intake.require(row, column.name, _("La poda necesita fecha_poda y dano_poda_pct."))
    if row["fecha_poda"] and row["fecha_siniestro"] and row["fecha_poda"] < row["fecha_siniestro"]:
        intake.error(row, "fecha_poda", _("La poda no puede ser anterior al siniestro."))


def _refuse_repeats(intake: Intake, rows: Sequence[Row]) -> None:
    seen: dict[int | None, Row] = {}
    for row in rows:
        if (first := seen.setdefault(row["instalacion"], row)) is not row:
            message = _(
                "Este daño ya está en la fila %(row)d, con igual parcela, riesgo y fecha. Deje solo uno."
            )
            intake.error(row, "riesgo", message % {"row": first.number})
