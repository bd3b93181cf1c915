"""Faults in how the rows of one cover fit together."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import combinations

from common import formats
from common.translation import gettext as _
from tariffs.rulebook.checks.faults import Fault
from tariffs.rulebook.covers import Cover
from tariffs.rulebook.notation import Notation
from tariffs.rulebook.outcomes import Explorer
from tariffs.rulebook.stages import Stage
from tariffs.rulebook.vocabulary import Guarantee, StageKind


def chain_faults(explorer: Explorer, covers: Iterable[Cover], notation: Notation) -> Iterator[Fault]:
    without_production = {}
    for cover in covers:
        yield from _shared_risks(cover.stages)
        yield from _borrowed_damage(cover.stages)
        if not cover.facts["seedlings"]:
            yield from _late_starts(explorer, cover)
            if not any(stage.guarantee is Guarantee.PRODUCTION for stage in cover.stages):
                without_production[cover.facts["module"]] = cover
    for cover in without_production.values():
        known = {name: value for name, value in cover.facts.items() if value}
        case = notation.describe_facts(explorer.book["stages"].spec, known)
        yield Fault("stages", _("ninguna etapa liquida la producción para %(case)s") % {"case": case})


def _shared_risks(stages: Sequence[Stage]) -> Iterator[Fault]:
    for first, second in combinations(stages, 2):
        shared = [risk.label for risk in second.risks if risk in first.risks]
        if shared and first.guarantee is second.guarantee:
            message = _("la etapa de la fila %(other)d ya liquida en el mismo módulo: %(risks)s")
            words = {"other": first.row.number, "risks": "; ".join(shared)}
            yield Fault.at(second.row, "risks", message % words)


def _borrowed_damage(stages: Sequence[Stage]) -> Iterator[Fault]:
    """Naming a stage that the cover lacks is no fault: one row often serves several modules."""
    places = {stage.name: place for place, stage in enumerate(stages)}
    for stage in stages:
        for column in ("carry", "lift_payable", "lift_counted"):
            for lender in (stages[places[name]] for name in stage.row[column] or () if name in places):
                if lender is stage:
                    message = _("la etapa de la fila %(other)d no puede sumarse a sí misma")
                elif lender.kind is not StageKind.PARCEL or lender.guarantee is not stage.guarantee:
                    message = _("la etapa de la fila %(other)d no es por parcela, o es de otra garantía")
                # What a stage counts is known from the start; what it pays, only once it has run.
                elif column != "lift_counted" and places[lender.name] > places[stage.name]:
                    message = _("la etapa de la fila %(other)d se liquida después; debe ser anterior")
                else:
                    continue
                yield Fault.at(stage.row, column, message % {"other": lender.row.number})


def _late_starts(explorer: Explorer, cover: Cover) -> Iterator[Fault]:
    seasons = explorer.winners("end_dates", cover.facts)
    ends = [min((end for end in row["ends"] if isinstance(end, date)), default=date.max) for row in seasons]
    last_day = max(ends, default=date.max)
    for period in explorer.winners("periods", cover.facts):
        if isinstance(period["starts"], date) and period["starts"] > last_day:
            message = _("el inicio es posterior al final de garantías del cultivo, el %(day)s")
            yield Fault.at(period, "starts", message % {"day": formats.day(last_day)})
