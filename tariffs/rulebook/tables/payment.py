"""How a premium may be paid, and when the policy it pays for starts to cover."""

from common.translation import gettext_noop as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import AMOUNT, DAYS, Flag, Word
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.vocabulary import Term


class PaymentMethod(Term):
    DIRECT_DEBIT = "direct_debit", _("Domiciliación bancaria")
    TRANSFER = "transfer", _("Transferencia")


class EntryEvent(Term):
    RECEPTION = "reception", _("La recepción de la declaración")
    PAYMENT = "payment", _("El pago de la prima")


class InstalmentFigure(Term):
    THRESHOLD = "threshold", _("Coste que debe superarse (€)")
    FIRST_SHARE_PCT = "first_share_pct", _("Primera fracción mínima (%)")
    MONTHS_TO_CALL = "months_to_call", _("Meses de impago para ejecutar el aval")


PAYMENT_METHODS = TableSpec(
    "payment_methods",
    _("Formas de pago y entrada en vigor"),
    _("Una forma de pago sin fila no se admite."),
    key=Column("method", _("Forma de pago"), Word(PaymentMethod)),
    values=(Column("in_force_after", _("En vigor el día siguiente a"), Word(EntryEvent)),),
    exceptions=True,
)
WAITING_PERIODS = TableSpec(
    "waiting_periods",
    _("Periodo de carencia"),
    _("Días completos desde la entrada en vigor."),
    conditions=(Column("complementary", _("Seguro complementario"), Flag()), facts.RENEWAL),
    values=(Column("days", _("Días"), DAYS),),
)
INSTALMENT_TERMS = TableSpec(
    "instalment_terms",
    _("Pago fraccionado con aval de SAECA"),
    _("Sin sus tres cifras, el plan no admite el pago fraccionado."),
    key=Column("figure", _("Cifra"), Word(InstalmentFigure)),
    values=(Column("value", _("Valor"), AMOUNT),),
    exceptions=True,
)

TABLES = (PAYMENT_METHODS, WAITING_PERIODS, INSTALMENT_TERMS)
