"""The words that every plan shares. Crops, modules and stages of settlement are plan data instead."""

from enum import StrEnum
from functools import cache
from typing import Self

from common.translation import current_language, gettext
from common.translation import gettext_noop as _


class Term(StrEnum):
    """A stored code with the label that people read."""

    source_label: str

    def __new__(cls, code: str, source_label: str = "") -> Self:
        term = str.__new__(cls, code)
        term._value_ = code
        term.source_label = source_label
        return term

    @property
    def label(self) -> str:
        return gettext(self.source_label)

    @classmethod
    def choices(cls) -> list[tuple[str, str]]:
        return list(_choices(cls, current_language()))


# Django asks for all of a field's choices each time that it shows one.
@cache
def _choices(terms: type[Term], _language: str | None) -> tuple[tuple[str, str], ...]:
    return tuple((term.value, term.label) for term in terms)


class Basis(Term):
    PRINTED = "printed", _("Impreso")
    RESTORED = "restored", _("Restituido")
    ASSUMED = "assumed", _("Supuesto")
    ILLUSTRATIVE = "illustrative", _("Ilustrativo")

    @property
    def is_official(self) -> bool:
        return self in (Basis.PRINTED, Basis.RESTORED)


class Risk(Term):
    HAIL = "hail", _("Pedrisco")
    FROST = "frost", _("Helada")
    FRUIT_SET = "fruit_set", _("Falta de cuajado")
    WILDLIFE = "wildlife", _("Fauna silvestre")
    FIRE = "fire", _("Incendio")
    FLOOD = "flood", _("Inundación")
    RAIN = "rain", _("Lluvia persistente")
    WIND = "wind", _("Viento")
    HEAT = "heat", _("Golpe de calor")
    SNOW = "snow", _("Nieve")
    DROUGHT = "drought", _("Sequía")
    OTHER_CLIMATE = "other_climate", _("Resto de adversidades")


class Guarantee(Term):
    PRODUCTION = "production", _("Producción")
    PLANTATION = "plantation", _("Plantación")
    INSTALLATIONS = "installations", _("Instalaciones")


class GrowthStage(Term):
    BUD = "bud", _("Inicio del ciclo (yema o flor)")
    FRUIT_SIZE = "fruit_size", _("Fruto con el calibre del anexo")
    FRUIT_3CM = "fruit_3cm", _("Fruto de 3 cm")
    THINNING = "thinning", _("Fin del aclareo")
    VERAISON = "veraison", _("Envero")


class StageKind(Term):
    PARCEL = "parcel", _("Por parcela")
    FARM = "farm", _("Por explotación")
    GUARANTEED = "guaranteed", _("Garantizado por explotación")


class Group(Term):
    """What a settlement's line is about."""

    HAIL = "hail", _("Pedrisco")
    FROST = "frost", _("Helada")
    EXCEPTIONAL = "exceptional", _("Riesgos excepcionales")
    RAIN = "rain", _("Lluvia persistente")
    PLANTATION = "plantation", _("Daños en la plantación")
    FARM = "farm", _("Riesgos por explotación")
    INSTALLATION = "installation", _("Daños en la instalación")
    PRUNING = "pruning", _("Gastos de poda")


class DeductibleKind(Term):
    ABSOLUTE = "absolute", _("Absoluta")
    DAMAGE = "damage", _("De daños")


class Option(Term):
    """A choice that a module may leave to the holder."""

    HAIL = "hail", _("Franquicia de pedrisco")
    EXCEPTIONAL = "exceptional", _("Riesgos excepcionales")
    FARM_DEDUCTIBLE = "farm_deductible", _("Franquicia de explotación")
    FROST = "frost", _("Helada")
    RAIN = "rain", _("Lluvia persistente")
    GUARANTEED_PCT = "guaranteed_pct", _("Garantizado")


class Zone(Term):
    ONE = "I", _("Zona I")
    TWO = "II", _("Zona II")
    THREE = "III", _("Zona III")


class Destination(Term):
    STANDARD = "standard", _("Fresco de calidad estándar")
    HIGH = "high", _("Fresco de calidad alta")
    INDUSTRY = "industry", _("Industria")


class Training(Term):
    BUSH = "bush", _("Vaso")
    TRELLIS = "trellis", _("Espaldera")
    PERGOLA = "pergola", _("Parral")


class PriceClass(Term):
    STANDARD = "standard", _("Convencional")
    ORIGIN = "origin", _("Con denominación de origen")
    ORGANIC = "organic", _("Ecológica")


class BunchPhase(Term):
    BEFORE_SET = "before-set", _("Antes del cuajado")
    SET_TO_VERAISON = "set-to-veraison", _("Del cuajado al envero")
    AFTER_VERAISON = "after-veraison", _("Desde el envero")


class Work(Term):
    """A task that the insured price pays for, and that may have been left undone."""

    BAGGING = "bagging", _("Embolsado")
    THINNING = "thinning", _("Aclareo")


class WorkDeduction(Term):
    NONE = "none", _("Sin deducción")
    PRICE_DIFFERENCE = "price_difference", _("Diferencia entre los precios máximos")
    PRICE_RATIO = "price_ratio", _("Relación entre los precios máximos")
    WHOLE_COST = "whole_cost", _("Todo el coste de la labor")
    LOST_SHARE_OF_COST = "lost_share_of_cost", _("El coste que corresponde a lo perdido")


class Finding(Term):
    """A breach of the holder's duties that reduces the indemnity."""

    UNINSURED_AREA = "uninsured_area", _("Superficie sin asegurar")
    UNINSURED_INSTALLATIONS = "uninsured_installations", _("Instalaciones del mismo tipo sin asegurar")
    SIGPAC_PARCEL = "sigpac_parcel", _("Parcela sin referencia SIGPAC")
    SIGPAC_FARM = "sigpac_farm", _("Superficie sin referencia SIGPAC")
    MISSTATED_AREA = "misstated_area", _("Superficie mal declarada con dolo o culpa grave")
    SAMPLES_PARCEL = "samples_parcel", _("Parcela sin muestras testigo")
    SAMPLES_FARM = "samples_farm", _("Superficie sin muestras testigo")
    INSPECTION_REFUSED = "inspection_refused", _("Inspección impedida")
    HUSBANDRY = "husbandry", _("Condiciones mínimas de cultivo incumplidas")


class Lateness(Term):
    FLAG = "flag", _("Solo se señala")
    FORFEIT = "forfeit", _("Se pierde la garantía")


class Parameter(Term):
    AFFECTED_AREA_MIN_HA = "affected_area_min_ha", _("Superficie afectada que cuenta aparte (más de, ha)")
    COVER_MONTHS = "cover_months", _("Garantía de plantación e instalaciones (meses)")
    SALVAGE_LIMIT_PCT = "salvage_limit_pct", _("Límite de extinción y salvamento (% del capital)")
    INSTALLATION_MINIMUM_PCT = "installation_minimum_pct", _("Mínimo en instalaciones (% del capital)")
    OLD_INSTALLATION_LIMIT_PCT = "old_installation_limit_pct", _("Límite a la edad máxima asegurable (%)")
    UNDERINSURED_AT_PCT = "underinsured_at_pct", _("Regla proporcional (capital hasta el % de la reposición)")


class Deadline(Term):
    INSPECTION = "inspection", _("Inspección inmediata, desde la comunicación")
    LATE_NOTICE = "late_notice", _("Sin inspección inmediata si se comunica pasados")
    NEAR_HARVEST = "near_harvest", _("Sin inspección inmediata si hasta la recolección faltan")
    VISIT_NOTICE = "visit_notice", _("Aviso de la visita")
    SILENCE = "silence", _("Oposición tras negarse a firmar")
    NAME_EXPERT = "name_expert", _("Designación de perito, desde el requerimiento")
    JOINT_APPRAISAL = "joint_appraisal", _("Tasación conjunta")
    NAME_THIRD_EXPERT = "name_third_expert", _("Designación del tercer perito")
    THIRD_DECISION = "third_decision", _("Dictamen del tercer perito")
    PAYMENT = "payment", _("Pago, desde el fin de la recolección")


class Procedure(Term):
    """A step of the calculation that has a clause but no figure."""

    COVER_PERIOD = "cover_period", _("Periodo de garantías")
    MODULE_RISKS = "module_risks", _("Riesgos de cada módulo")
    INSURABLE_GOODS = "insurable_goods", _("Bienes asegurables")
    PARCEL_SUM = "parcel_sum", _("Cálculo por parcela")
    FARM_SUM = "farm_sum", _("Cálculo por explotación")
    INSTALLATION_SUM = "installation_sum", _("Cálculo en instalaciones")
    INSTALLATION_VALUE = "installation_value", _("Valoración de instalaciones")
    MINIMUM = "minimum", _("Siniestro indemnizable")
    DEDUCTIBLE = "deductible", _("Franquicia")
    ADJUSTMENTS = "adjustments", _("Compensaciones y deducciones")
    CAPITAL = "capital", _("Capital asegurado")
    EQUITY = "equity", _("Regla de equidad")
    VALUATION = "valuation", _("Valoración de los daños")
