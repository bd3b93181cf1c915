"""From a file's rows to holders and declarations."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial

from django.contrib.auth.models import User
from django.dispatch import Signal
from django.utils.translation import gettext as _

from common.importing.batch import Batch, batches, fetch
from common.importing.entries import Entry
from common.importing.intake import Intake, grouped, run_import
from common.importing.report import ImportReport
from common.parsing.numbers import DecimalMark
from common.parsing.words import Words
from common.problems import Refused
from common.tables import Row
from policies.identifiers import masked_iban
from policies.importing import columns
from policies.importing.goods import Goods
from policies.importing.numbers import restore_zeros
from policies.importing.objections import Objections
from policies.importing.places import Places
from policies.importing.underwriting import ObjectionLog, ReadPolicy
from policies.importing.words import PlanWords, province_words
from policies.models import Collective, Declaration, Holder, Receipt
from policies.signals import cover_changed
from tariffs.services.rulebooks import current_versions

declarations_revising = Signal()
"""Sent before writing, with the `intake` and the `ids` of the stored declarations that will change."""
declarations_created = Signal()
"""Sent before committing, with the `intake` and the `rows` of each new declaration."""
declarations_revised = Signal()
"""Sent before committing, with the `intake` and the `rows` of each stored declaration that changed, by id.

It lets the apps above this one add errors, where a change does not fit what they hold.
"""


def import_declarations(
    content: bytes, *, by: User | None, dry_run: bool = False, decimal_mark: DecimalMark | None = None
) -> ImportReport:
    """Store the whole file, or raise Refused with every error in it."""
    objections = ObjectionLog()
    load = partial(_load, places=cache(Places.of_file), objections=objections)
    report = run_import(
        content,
        columns.COLUMNS,
        load,
        by=by,
        dry_run=dry_run,
        decimal_mark=decimal_mark,
        together=("nif", "poliza"),
    )
    report.warn(objections.warnings())
    return report


def _load(intake: Intake, *, places: Callable[[Intake], Places], objections: ObjectionLog) -> None:
    plans = _interpret_words(intake)
    restore_zeros(intake)
    _interpret_collectives(intake)
    policies = grouped(intake.rows, "poliza")
    locked = Declaration.objects.select_for_update(no_key=True).order_by("pk")
    stored = {declaration.number: declaration for declaration in fetch(locked, "number", policies)}

    holders, declarations = Batch(Holder, intake), Batch(Declaration, intake)
    holder_of = _read_holders(intake, holders)
    goods = Goods(intake, [declaration.pk for declaration in stored.values()], places(intake))
    read = []
    for number, rows in policies.items():
        entry = Entry(intake, rows, columns.POLICY)
        holder, plan = holder_of.get(entry["nif"]), plans.get(entry["plan"])
        if number in stored:
            _check_revision(entry, stored[number], holder, plan)
        if holder and plan and intake.is_sound(rows, columns.POLICY):
            declaration = _put(declarations, entry, stored.get(number), holder, plan)
            parcels, entries = goods.read(declaration, rows)
            Objections(declaration, entry, entries).check(plan.book, parcels)
            read.append(ReadPolicy(declaration, plan.book, parcels, entry, entries))
        else:
            # Its parcels may have errors of their own.
            goods.read(stored.get(number) or Declaration(number=number), rows)
    revised = {declaration.pk for declaration in declarations.changed} | goods.changed_declarations()
    rows_of = {item.pk: policies[number] for number, item in stored.items() if item.pk in revised}
    _protect_subscribed(intake, rows_of)
    if intake.errors:
        return

    declarations_revising.send(Declaration, intake=intake, ids=revised)
    for ids in batches(revised):
        Declaration.objects.mark_changed(ids)
    for batch in (holders, declarations, goods):
        batch.save()
    declarations_revised.send(Declaration, intake=intake, rows=rows_of)
    if not intake.errors:
        cover_changed.send(Declaration, ids=revised | {created.pk for created in declarations.created})
        objections.add(read, goods)
        new = {created: policies[created.number] for created in declarations.created}
        declarations_created.send(Declaration, intake=intake, rows=new)


def _protect_subscribed(intake: Intake, revised: Mapping[int, Sequence[Row]]) -> None:
    """A receipt charges for the policy as it stood, so it changes only by a modification."""
    message = _(
        "La póliza se contrató aquí y tiene recibo. Cámbiela con una modificación, no con un fichero."
    )
    for ids in batches(revised):
        for pk in set(Receipt.objects.filter(declaration__in=ids).values_list("declaration", flat=True)):
            intake.error(revised[pk][0], "poliza", message)


def _interpret_collectives(intake: Intake) -> None:
    references = grouped(intake.rows, "colectivo")
    ids = {item.reference: item.pk for item in fetch(Collective.objects.all(), "reference", references)}

    def known(reference: str) -> int:
        if reference not in ids:
            raise Refused(
                _("No hay ningún colectivo con esta referencia. Créelo antes de cargar el fichero.")
            )
        return ids[reference]

    for row in intake.rows:
        intake.interpret(row, "colectivo", known)


def _interpret_words(intake: Intake) -> dict[str, PlanWords]:
    """Turn each row's words into codes, so that `Daños 10` and `damage-10` agree."""
    versions = {version.plan.code: version for version in current_versions().values()}
    plan_codes = Words({code: code for code in sorted(versions)})
    provinces = province_words()
    for row in intake.rows:
        intake.interpret(row, "plan", plan_codes)
        intake.interpret(row, "provincia", provinces)
    plans = {}
    for code, rows in grouped(intake.rows, "plan").items():
        plans[code] = PlanWords(versions[code])
        _interpret_plan_words(intake, rows, plans[code])
    return plans


def _interpret_plan_words(intake: Intake, rows: Sequence[Row], plan: PlanWords) -> None:
    parsers = {
        "modulo": plan.modules,
        "modulo_anterior": plan.previous_modules,
        "cultivo": plan.crops,
        "variedad": plan.varieties,
        "tipo_instalacion": plan.installations,
        "medidas": plan.measures,
    } | {column.name: plan.choices[option] for option, column in columns.OPTIONS.items()}
    for name, parse in parsers.items():
        for row in rows:
            intake.interpret(row, name, parse)


def _read_holders(intake: Intake, holders: Batch[Holder]) -> dict[str, Holder]:
    by_nif = grouped(intake.rows, "nif")
    locked = Holder.objects.select_for_update(no_key=True).order_by("pk")
    stored = {holder.nif: holder for holder in fetch(locked, "nif", by_nif)}
    found = {}
    for nif, rows in by_nif.items():
        entry, holder = Entry(intake, rows, columns.HOLDER), stored.get(nif)
        if holder and holder.iban and entry["iban"] not in (None, holder.iban):
            message = _("Cambia la cuenta de %(name)s, que era %(iban)s. Confírmelo antes de pagar.")
            entry.warn("iban", message % {"name": holder.name, "iban": masked_iban(holder.iban)})
        # A holder outlives any one file, so a blank cell erases nothing.
        values = {name: value for name, value in entry.values().items() if value is not None}
        found[nif] = holders.put(holder, values, nif=nif)
    return found


def _check_revision(entry: Entry, stored: Declaration, holder: Holder | None, plan: PlanWords | None) -> None:
    if holder and holder.pk != stored.holder_id:
        entry.error("nif", _("Esta póliza ya es de otro asegurado. Revise el NIF o el número de póliza."))
    if plan and plan.plan.pk != stored.plan_id:
        entry.error("plan", _("Esta póliza ya es de otro plan. Revise el plan o el número de póliza."))
    if entry["fecha_efecto"] and stored.state in (Declaration.State.ISSUED, Declaration.State.VOID):
        message = _("La póliza está «%(state)s», y un fichero no puede ponerla en vigor. Quite sus filas.")
        entry.error("fecha_efecto", message % {"state": stored.get_state_display()})
    is_undated = not any(entry.intake.is_filled(row, "fecha_efecto") for row in entry.rows)
    if stored.state == Declaration.State.IN_FORCE and "fecha_efecto" in entry.intake.present and is_undated:
        message = _("La póliza ya está en vigor y no puede volver a borrador. Escriba su fecha de efecto.")
        entry.error("fecha_efecto", message)


def _put(
    declarations: Batch[Declaration],
    entry: Entry,
    stored: Declaration | None,
    holder: Holder,
    plan: PlanWords,
) -> Declaration:
    values = entry.values(stored)
    if entry["fecha_efecto"]:
        values["state"] = Declaration.State.IN_FORCE.value
    return declarations.put(stored, values, number=entry["poliza"], holder=holder, plan=plan.plan)
