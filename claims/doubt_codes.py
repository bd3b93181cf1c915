"""What a doubt can be about. Codes are stored and reach the API, so none is ever renamed."""

from common.translation import gettext_noop as _
from tariffs.rulebook.vocabulary import Term


class Kind(Term):
    MISSING = "missing_fact", _("Falta un dato")
    CONTRADICTION = "contradiction", _("Contradicción")
    POLICY = "policy", _("Póliza")
    DUPLICATE = "duplicate", _("Duplicado")
    CHANGED = "changed", _("Dato cambiado")
    TOO_EARLY = "too_early", _("Aún es pronto")
    REVIEW = "review", _("Revisión")


class Code(Term):
    MISSING_STAGE = "missing_stage", _("Falta la fecha de un estado fenológico")
    MISSING_GROUP = "missing_variety_group", _("Falta el grupo varietal")
    MISSING_ZONE = "missing_zone", _("Falta la zona")
    MISSING_VARIETY = "missing_variety", _("Falta la variedad")
    MISSING_CEILING = "missing_ceiling", _("Falta el rendimiento máximo")
    MISSING_MODULE = "missing_previous_module", _("Falta el módulo del plan anterior")
    MISSING_RECINTO = "missing_recinto", _("Referencia SIGPAC sin recinto")
    WRONG_PHASE = "wrong_phase", _("Racimos tasados con la tabla de otra fase")
    PRUNING = "pruning_on_slight_damage", _("Gastos de poda con un daño menor")
    SPREAD = "spread_on_part", _("Árboles «repartidos» en solo una parte de la parcela")
    SMALL_SAMPLE = "small_sample", _("Conteo menor que la muestra mínima")
    PRICE = "price_outside_limits", _("Precio fuera de los límites")
    YIELD = "yield_above_limit", _("Producción por encima del máximo")
    END_OF_COVER = "end_of_cover", _("Final de garantías no elegible")
    NOT_OFFERED = "not_offered", _("Cobertura que el plan no ofrece")
    UNKNOWN_COMARCA = "unknown_comarca", _("Comarca desconocida")
    TWO_COMARCAS = "two_comarcas", _("Dos comarcas en un municipio")
    TWO_POLICIES = "duplicate_policy", _("Parcela asegurada dos veces")
    REPEATED_PARCEL = "duplicate_parcel", _("Parcela repetida en la póliza")
    REPEATED_LOSS = "duplicate_loss", _("Siniestro quizá repetido")
    NOT_AS_SIGNED = "differs_from_acta", _("Cifras distintas de las del acta firmada")
    RAISED = "raised_after_loss", _("Valor asegurado aumentado tras el siniestro")
    COVER_CHANGED = "cover_changed_after_loss", _("Cobertura cambiada tras el siniestro")
    COVER_RUNNING = "cover_running", _("Las garantías aún no han terminado")
    PREMIUM_UNPAID = "premium_uncollected", _("Prima sin cobrar")
    CLAIM_OPEN = "claim_reopened", _("Siniestro reabierto o en tasación contradictoria")
    SENT_BACK = "sent_back", _("Borrador devuelto")
    KEPT_ACTA = "kept_acta", _("Acta firmada sin resolver")
    UNCHECKED = "unchecked", _("No se han podido comprobar los datos")


CODES_OF = {
    Kind.MISSING: (
        *(Code.MISSING_STAGE, Code.MISSING_GROUP, Code.MISSING_ZONE, Code.MISSING_VARIETY),
        *(Code.MISSING_CEILING, Code.MISSING_MODULE, Code.MISSING_RECINTO),
    ),
    Kind.CONTRADICTION: (Code.WRONG_PHASE, Code.PRUNING, Code.SPREAD, Code.SMALL_SAMPLE),
    Kind.POLICY: (
        *(Code.PRICE, Code.YIELD, Code.END_OF_COVER, Code.NOT_OFFERED),
        *(Code.UNKNOWN_COMARCA, Code.TWO_COMARCAS),
    ),
    Kind.DUPLICATE: (Code.TWO_POLICIES, Code.REPEATED_PARCEL, Code.REPEATED_LOSS),
    Kind.CHANGED: (Code.NOT_AS_SIGNED, Code.RAISED, Code.COVER_CHANGED),
    Kind.TOO_EARLY: (Code.COVER_RUNNING, Code.PREMIUM_UNPAID, Code.CLAIM_OPEN),
    Kind.REVIEW: (Code.SENT_BACK, Code.KEPT_ACTA, Code.UNCHECKED),
}
KIND_OF = {code: kind for kind, codes in CODES_OF.items() for code in codes}
