"""When, where and at what price a declaration may be subscribed. A settlement reads only `windows`."""

from common.translation import gettext_noop as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import AMOUNT, PERCENT, YEARS, Code, Day, Flag, Number, Several, Text
from tariffs.rulebook.schema import Column, TableSpec

_WINDOW_CONDITIONS = (facts.COMARCA, facts.PROVINCE, facts.CROP, *facts.COVER)
_WINDOW_VALUES = (
    Column("opens_on", _("Inicio"), Day()),
    Column("closes_on", _("Fin"), Day()),
    Column("last_payment_on", _("Último día de pago"), Day(), required=False),
)
_PRICES = (
    Column("lowest", _("Precio mínimo (€)"), AMOUNT),
    Column("highest", _("Precio máximo (€)"), AMOUNT),
)

WINDOWS = TableSpec(
    "windows",
    _("Periodos de suscripción"),
    _("Sin último día de pago, se paga en el periodo; lo suscrito el último día, hasta el siguiente hábil."),
    conditions=_WINDOW_CONDITIONS,
    values=_WINDOW_VALUES,
    exceptions=True,
)
COMPLEMENTARY_WINDOWS = TableSpec(
    "complementary_windows",
    _("Periodos de suscripción del complementario"),
    _("Se leen como los del seguro principal."),
    conditions=_WINDOW_CONDITIONS,
    values=_WINDOW_VALUES,
    exceptions=True,
)
SCOPES = TableSpec(
    "scopes",
    _("Ámbito de aplicación"),
    _("Qué parcelas no se pueden suscribir, y por qué. En cada restricción decide la fila más específica."),
    key=Column("scope", _("Restricción"), Code()),
    conditions=(
        Column("altitude", _("Altitud (m)"), Number(high=4000, whole=True)),
        facts.VARIETY,
        facts.EXTRA_EARLY,
        facts.BAGGED,
        *facts.PLACE,
        facts.CROP,
        *facts.COVER,
    ),
    values=(
        Column("reason", _("Motivo (en blanco: se admite)"), Text(), required=False),
        Column("only_warns", _("Solo avisa"), Flag(), required=False),
    ),
    exceptions=True,
)
ENTRY_AGES = TableSpec(
    "entry_ages",
    _("Edad de entrada en producción"),
    _("Una plantación más joven solo se asegura como plantones."),
    conditions=(facts.VARIETY_WORD, facts.COMARCA, facts.PROVINCE, facts.IRRIGATED, facts.CROP, facts.MODULE),
    values=(Column("least_age", _("Edad mínima (años)"), YEARS),),
    exceptions=True,
)
LAND_USES = TableSpec(
    "land_uses",
    _("Usos SIGPAC de cada cultivo"),
    _("Un recinto con otro uso da un aviso, que no impide emitir la póliza."),
    conditions=(facts.CROP,),
    values=(Column("uses", _("Usos que le corresponden"), Several(Code())),),
    exceptions=True,
)
PRICE_LIMITS = TableSpec(
    "price_limits",
    _("Límites de precios"),
    _("Euros por kilo o por plantón, ambos límites incluidos."),
    conditions=(facts.DESTINATION, facts.PRICE_CLASS, facts.VARIETY_WORD, facts.CROP, facts.SEEDLINGS),
    values=_PRICES,
    exceptions=True,
)
INSTALLATION_PRICES = TableSpec(
    "installation_prices",
    _("Límites de precios de las instalaciones"),
    _("Capital por unidad de tamaño. Pasar del máximo sin superar el de la variante solo da un aviso."),
    key=Column("kind", _("Tipo"), Code("installations")),
    values=(
        Column("unit", _("Unidad"), Text()),
        *_PRICES,
        Column("variant", _("Variante más cara"), Text(), required=False),
        Column("variant_highest", _("Máximo de la variante (€)"), AMOUNT, required=False),
    ),
    exceptions=True,
)
CERTIFICATES = TableSpec(
    "certificates",
    _("Certificados de instalaciones"),
    _("Una instalación que supera su edad máxima se asegura con un certificado técnico vigente."),
    conditions=(Column("kind", _("Tipo"), Code("installations")),),
    values=(Column("valid_years", _("Validez (años)"), YEARS),),
    exceptions=True,
)
COMBINATIONS = TableSpec(
    "combinations",
    _("Módulos combinables"),
    _("Lo que queda fuera del ámbito de un módulo puede ir en otra póliza de la misma clase."),
    key=facts.MODULE,
    conditions=(
        Column("other_frost", _("Helada en la otra póliza"), Code("choices")),
        Column("other_module", _("Módulo de la otra póliza"), Code("modules")),
    ),
    values=(Column("allowed", _("Se admite"), Flag()),),
    exceptions=True,
)
SPLIT_FARMS = TableSpec(
    "split_farms",
    _("Una póliza por comarca"),
    _("Pólizas de una misma clase en comarcas y módulos distintos, si cada una supera este valor."),
    conditions=(facts.MODULE,),
    values=(Column("above_eur", _("Valor de producción (más de, €)"), AMOUNT),),
    exceptions=True,
)
MODULE_REQUIREMENTS = TableSpec(
    "module_requirements",
    _("Requisitos del asegurado"),
    _("La bonificación y las campañas aseguradas que exige un módulo."),
    key=facts.MODULE,
    values=(
        Column("least_bonus_pct", _("Bonificación mínima (%)"), PERCENT),
        Column("least_seasons", _("Campañas aseguradas"), YEARS),
        Column("out_of", _("De entre las últimas"), YEARS),
        Column("skipped", _("Campañas recientes que no cuentan"), YEARS),
    ),
    exceptions=True,
)

TABLES = (
    WINDOWS,
    COMPLEMENTARY_WINDOWS,
    SCOPES,
    ENTRY_AGES,
    LAND_USES,
    PRICE_LIMITS,
    INSTALLATION_PRICES,
    CERTIFICATES,
    COMBINATIONS,
    SPLIT_FARMS,
    MODULE_REQUIREMENTS,
)
