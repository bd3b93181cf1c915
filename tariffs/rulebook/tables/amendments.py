"""What may be changed in a policy in force, until when, and what is refunded."""

from common.translation import gettext_noop as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import AMOUNT, DAYS, PERCENT, Day, Either, Several, Text, Word
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.tables.premiums import RateGroup
from tariffs.rulebook.vocabulary import Term


class AmendmentKind(Term):
    COMPLEMENTARY = "complementary", _("Seguro complementario")
    COMPLEMENTARY_PARCELS = "complementary_parcels", _("Alta de parcelas en el complementario")
    MODIFICATION = "modification", _("Modificación de la producción")
    REDUCTION_1 = "reduction_1", _("Reducción de capital de tipo I")
    REDUCTION_2 = "reduction_2", _("Reducción de capital de tipo II")
    REDUCTION_3 = "reduction_3", _("Reducción de capital de tipo III")
    YIELD_REVIEW = "yield_review", _("Rendimiento revisado")

    @property
    def is_reduction(self) -> bool:
        return self in (AmendmentKind.REDUCTION_1, AmendmentKind.REDUCTION_2, AmendmentKind.REDUCTION_3)


class Insurance(Term):
    PRINCIPAL = "principal", _("Principal")
    COMPLEMENTARY = "complementary", _("Complementario")


class Milestone(Term):
    WAITING_END = "waiting_end", _("Fin de la carencia")
    SUBSCRIPTION_END = "subscription_end", _("Final de suscripción")


AMENDMENTS = TableSpec(
    "amendments",
    _("Complementario, modificaciones y reducciones de capital"),
    _("Solo se admite lo que tiene fila. Sin porcentaje de extorno, se regulariza toda la prima."),
    key=Column("amendment", _("Solicitud"), Word(AmendmentKind)),
    conditions=(Column("insurance", _("Seguro"), Word(Insurance)), *facts.COVER, facts.CROP, facts.PROVINCE),
    values=(
        Column("until", _("Hasta"), Either(Day(), Word(Milestone))),
        Column("days_after", _("Más estos días"), DAYS, required=False),
        Column("refund_pct", _("Extorno (%)"), PERCENT, required=False),
        Column("refund_risks", _("Solo de estos riesgos"), Several(Word(RateGroup)), required=False),
        Column("variation_pct", _("Variación máxima del valor (%)"), PERCENT, required=False),
        Column("capital_over", _("Capital principal superior a (€)"), AMOUNT, required=False),
        Column("grounds", _("Cuándo procede"), Text(), required=False),
    ),
    exceptions=True,
)

TABLES = (AMENDMENTS,)
