"""What can be insured, in which modules and with which choices."""

from dataclasses import replace

from common.translation import gettext_noop as _
from tariffs.rulebook import facts
from tariffs.rulebook.cells import AMOUNT, YEARS, Code, Day, Flag, Several, Text, Word
from tariffs.rulebook.schema import Column, TableSpec
from tariffs.rulebook.vocabulary import Option

NAME = Column("name", _("Nombre"), Text())
SYNONYMS = Column("synonyms", _("Sinónimos, separados por comas"), Text(), required=False)

MODULES = TableSpec(
    "modules",
    _("Módulos"),
    _("Los módulos de aseguramiento del plan."),
    key=facts.MODULE,
    values=(NAME,),
)
CHOICES = TableSpec(
    "choices",
    _("Valores elegibles"),
    _("El nombre de cada valor que el asegurado puede elegir, y cómo se escribe en los ficheros."),
    key=Column("choice", _("Valor"), Code("choices")),
    values=(NAME, SYNONYMS),
)
OPTIONS = TableSpec(
    "options",
    _("Elecciones de cada módulo"),
    _("Cada elección es obligatoria donde tiene fila, y no se admite en el resto."),
    key=Column("option", _("Elección"), Word(Option)),
    conditions=(facts.CROP, facts.MODULE),
    values=(Column("offered", _("Valores"), Several(Code("choices"))),),
    exceptions=True,
)
CROPS = TableSpec(
    "crops",
    _("Cultivos"),
    _("Los cultivos asegurables. La especie y el grupo sensible deciden el tipo de explotación."),
    key=facts.CROP,
    values=(
        NAME,
        SYNONYMS,
        Column("species", _("Especie"), Code()),
        Column("sensitive", _("Grupo sensible"), Flag(), required=False),
    ),
)
CLASSES = TableSpec(
    "classes",
    _("Clases de cultivo"),
    _("Una declaración reúne cultivos de una sola clase."),
    conditions=(facts.CROP, *facts.COVER),
    values=(
        Column("crop_class", _("Clase"), Code()),
        Column("complementary", _("Admite complementario"), Flag()),
    ),
)
BARS = TableSpec(
    "bars",
    _("Combinaciones no asegurables"),
    _("Las declaraciones que cumplen una fila se rechazan con su motivo. Decide la fila más específica."),
    key=Column("bar", _("Restricción"), Code()),
    conditions=(facts.HOLDER_LOSS, facts.HAS_BONUS, facts.PROVINCE, facts.CROP, *facts.COVER),
    values=(Column("reason", _("Motivo (en blanco: se admite)"), Text(), required=False),),
    exceptions=True,
)
VARIETIES = TableSpec(
    "varieties",
    _("Variedades"),
    _("Las variedades que las condiciones nombran."),
    key=facts.VARIETY,
    values=(NAME, SYNONYMS),
    exceptions=True,
)
IMPLIED_TRAITS = TableSpec(
    "implied_traits",
    _("Lo que la variedad impone"),
    _("Al liquidar, valen este grupo y este destino aunque la parcela declare otros."),
    conditions=(facts.VARIETY_WORD, facts.EXTRA_EARLY, facts.CROP),
    values=(replace(facts.VARIETY_GROUP, required=False), replace(facts.DESTINATION, required=False)),
    exceptions=True,
)
END_CHOICES = TableSpec(
    "end_choices",
    _("Finales de garantías elegibles"),
    _("Las fechas que se pueden elegir, con su grupo de envero: uno para todas, o uno por fecha."),
    conditions=(facts.VARIETY, facts.BAGGED, *facts.PLACE, facts.CROP),
    values=(
        Column("dates", _("Fechas"), Several(Day())),
        Column("ripening_groups", _("Grupo de envero"), Several(Code()), required=False),
    ),
    exceptions=True,
)
INSTALLATIONS = TableSpec(
    "installations",
    _("Instalaciones"),
    _("Los tipos asegurables, con su mínimo y sus edades."),
    key=Column("kind", _("Tipo"), Code("installations")),
    values=(
        NAME,
        Column("minimum_eur", _("Mínimo (€)"), AMOUNT),
        Column("full_value_age", _("Valor íntegro hasta (años)"), YEARS),
        Column("max_age", _("Edad máxima (años)"), YEARS),
        Column("needs_structural", _("Exige daño estructural"), Flag()),
    ),
    exceptions=True,
)

TABLES = (
    MODULES,
    OPTIONS,
    CHOICES,
    CROPS,
    CLASSES,
    BARS,
    VARIETIES,
    IMPLIED_TRAITS,
    END_CHOICES,
    INSTALLATIONS,
)
