"""The facts about a declaration, a parcel or a damage that rows can depend on."""

from common.translation import gettext_noop as _
from tariffs.rulebook.cells import AMOUNT, PERCENT, YEARS, Code, Day, Flag, Number, Word
from tariffs.rulebook.schema import Column
from tariffs.rulebook.vocabulary import Destination, Guarantee, Option, PriceClass, Risk, Zone


def option_fact(option: str) -> str:
    return f"{option}_option"


MODULE = Column("module", _("Módulo"), Code("modules"))
OPTIONS = tuple(Column(option_fact(option), option.source_label, Code("choices")) for option in Option)
COVER = (*OPTIONS, MODULE)

HOLDER_LOSS = Column("holder_loss", _("Alta siniestralidad del asegurado"), Number(high=3, whole=True))
PARCEL_LOSS = Column("parcel_loss", _("Alta siniestralidad de la parcela"), Number(high=3, whole=True))
LOW_LOSS = Column("low_loss", _("Baja siniestralidad"), Flag())
HAS_BONUS = Column("has_bonus", _("Con bonificación"), Flag())
RENEWAL = Column("renewal", _("Renovación"), Flag())
NOT_INSURED = "none"
"""The previous module of a parcel that is known to have had none."""
PREVIOUS_MODULE = Column("previous_module", _("Módulo del plan anterior (none: ninguno)"), Code())
CONTRACTED_ON = Column("contracted_on", _("Fecha de contratación"), Day())
INSURED_VALUE = Column("insured_value", _("Valor de producción (€)"), AMOUNT)
FARM_TYPE = Column("farm_type", _("Tipo de explotación"), Number(low=1, high=9, whole=True))

PROVINCE = Column("province", _("Provincia"), Number(low=1, high=52, whole=True))
COMARCA = Column("comarca", _("Comarca"), Number(low=1, high=99, whole=True))
MUNICIPALITY = Column("municipality", _("Término (código SIGPAC)"), Number(low=1, high=999, whole=True))
ZONE = Column("zone", _("Zona"), Word(Zone))
LEVEL = Column("level", _("Nivel de riesgo"), Number(low=1, high=9, whole=True))
PLACE = (MUNICIPALITY, COMARCA, PROVINCE, ZONE)
FRUIT_SET_AREA = Column("fruit_set_area", _("Ámbito con falta de cuajado"), Flag())

CROP = Column("crop", _("Cultivo"), Code("crops"))
VARIETY = Column("variety", _("Variedad"), Code("varieties"))
VARIETY_WORD = Column("variety_word", _("La variedad contiene"), Code())
VARIETY_GROUP = Column("variety_group", _("Grupo varietal"), Number(low=1, high=9, whole=True))
EXTRA_EARLY = Column("extra_early", _("Recolección anterior al 20 de mayo"), Flag())
DESTINATION = Column("destination", _("Destino"), Word(Destination))
SEEDLINGS = Column("seedlings", _("Plantones"), Flag())
IRRIGATED = Column("irrigated", _("Regadío"), Flag())
BAGGED = Column("bagged", _("Embolsada"), Flag())
AGE = Column("age", _("Edad (años)"), YEARS)
PRICE_CLASS = Column("price_class", _("Tipo de producción"), Word(PriceClass))
COVER_UNTIL = Column("cover_until", _("Final de garantías elegido"), Day())
RAIN_CAP = Column("rain_cap", _("Límite por lluvia (%)"), PERCENT)

RISK = Column("risk", _("Riesgo"), Word(Risk))
GUARANTEE = Column("guarantee", _("Garantía"), Word(Guarantee))
LOSS_DATE = Column("loss_date", _("Fecha del siniestro"), Day())
STAGE = Column("stage", _("Etapa"), Code("stages"))
