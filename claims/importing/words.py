"""Risks and guarantees, as adjusters write them."""

from policies.importing.words import term_words
from tariffs.rulebook.vocabulary import Guarantee, Risk, Work

RISKS = term_words(
    Risk,
    {
        Risk.HAIL: "Granizo, Granizada, Piedra, Pedregada, Pedra, Calamarsa, Granís",
        Risk.FROST: "Heladas, Gelada, Gelades, Glaçada",
        Risk.FRUIT_SET: "Cuajado, Mal cuajado, Falta de quallat, Manca de quallat, Quallat, Poor fruit set, "
        "Lack of fruit set",
        Risk.WILDLIFE: "Fauna, Fauna salvaje, Fauna cinegética, Fauna salvatge, Daños por fauna",
        Risk.FIRE: "Fuego, Incendi, Foc",
        Risk.FLOOD: "Inundación-lluvia torrencial, Inundación y lluvia torrencial, Lluvia torrencial, "
        "Inundació, Inundació-pluja torrencial, Pluja torrencial, Flooding, Torrential rain",
        Risk.RAIN: "Lluvia, Lluvias persistentes, Pluja, Pluja persistent, Persistent rain",
        Risk.WIND: "Viento huracanado, Vent, Vent huracanat, Hurricane wind, Windstorm",
        Risk.HEAT: "Calor, Ola de calor, Cop de calor, Heat wave, Heat stroke",
        Risk.SNOW: "Nevada, Neu",
        Risk.DROUGHT: "Sequera, Secada",
        Risk.OTHER_CLIMATE: "Resto de adversidades climáticas, Resto adversidades, Otras adversidades, "
        "Resta d'adversitats, Resta d'adversitats climàtiques, Other adversities, Other weather",
    },
)
WORKS = term_words(Work, {Work.BAGGING: "Embolsar, Embossat", Work.THINNING: "Aclarar, Aclarida"})
GUARANTEES = term_words(
    Guarantee,
    {
        Guarantee.PRODUCTION: "Producció",
        Guarantee.PLANTATION: "Plantació",
        Guarantee.INSTALLATIONS: "Instalación, Instal·lació, Instal·lacions, Installation",
    },
)
