"""The columns of a file of declarations. The first title of each is its name, and stays for good."""

from decimal import Decimal
from functools import partial

from common.importing.columns import column, field_column
from common.tables import Kind
from parcels.comarcas import number_or_name
from parcels.sigpac import SigpacReference
from policies.identifiers import clean_iban, clean_nif
from policies.importing.words import DESTINATIONS, LANGUAGES, PRICE_CLASSES, TRAININGS, ZONES
from policies.models import Declaration, Holder, Installation, InsuredParcel
from tariffs.rulebook.vocabulary import Option

_holder = partial(field_column, Holder)
_policy = partial(field_column, Declaration)
_parcel = partial(field_column, InsuredParcel)
_installation = partial(field_column, Installation)


def _as_code(share: Decimal) -> str:
    return f"{share.normalize():f}"


POLICY_NUMBER = _policy(
    "number", "poliza, nº póliza, n póliza, número póliza, pòlissa, policy, policy number", required=True
)
PARCEL_NUMBER = _parcel(
    "number", "parcela, nº parcela, n parcela, número parcela, parcel·la, parcella, parcel", required=True
)
INSTALLATION_NUMBER = _installation("number", "instalacion, instal·lació, installation")

NIF = column("nif, dni, cif, nif/cif, dni/nif, tax id", required=True, parse=clean_nif)
HOLDER = (
    _holder("name", "asegurado, nombre, razón social, assegurat, nom, holder, insured, name", required=True),
    _holder("iban", "iban, cuenta, compte, account", parse=clean_iban),
    _holder("address", "domicilio, dirección, domicili, adreça, address"),
    _holder("phone", "telefono, telèfon, phone"),
    _holder("email", "correo, correo electrónico, correu, email"),
    _holder("language", "idioma, lengua, llengua, language", parse=LANGUAGES),
)

OPTIONS = {
    option: column(titles, attribute=f"options.{option}")
    for option, titles in {
        Option.HAIL: "franquicia_pedrisco, franquicia granizo, franquícia pedregada, franquícia pedra, "
        "hail deductible, hail",
        Option.EXCEPTIONAL: "excepcionales, riesgos excepcionales, excepcionals, riscos excepcionals, "
        "exceptional, exceptional risks",
        Option.FARM_DEDUCTIBLE: "franquicia_explotacion, franquícia explotació, farm deductible",
        Option.FROST: "helada, gelada, glaçada, frost",
        Option.RAIN: "lluvia, lluvia persistente, pluja, rain",
    }.items()
} | {
    Option.GUARANTEED_PCT: column(
        "garantizado, garantit, guaranteed", Kind.PERCENT, attribute="options.guaranteed_pct", parse=_as_code
    )
}
POLICY = (
    column("plan, pla", required=True),
    NIF,
    column("modulo, mòdul, module", attribute="module", required=True),
    *OPTIONS.values(),
    _policy("bonus_pct", "bonificacion, bonificación o recargo, bonificació, bonus"),
    _policy("cover_from", "fecha_efecto, toma de efecto, data efecte, cover from, effective date"),
    _policy("contracted_on", "fecha_contratacion, data contractació, contracted on"),
    _policy("complementary_from", "fecha_complementario, data complementari, complementary from"),
    _policy("high_loss_type", "alta_siniestralidad, alta sinistralitat, high loss type"),
    _policy("low_loss", "baja_siniestralidad, baixa sinistralitat, low loss"),
    _policy("renewal", "renovacion, renovació, renewal"),
    column("colectivo, col·lectiu, collective", attribute="collective_id"),
    _policy("assigned_yield", "rendimiento_asignado, rendiment assignat, assigned yield"),
)

PLACE = (
    column("sigpac, referencia sigpac, ref sigpac, sigpac reference", parse=SigpacReference.parse),
    column("provincia, province"),
    column("municipio, término municipal, municipi, municipality"),
    column("agregado, agregat, aggregate", Kind.INTEGER),
    column("zona_sigpac, sigpac zona, sigpac zone", Kind.INTEGER),
    column("poligono, polígon, polygon", Kind.INTEGER),
    column("parcela_sigpac, sigpac parcela, parcel·la sigpac, parcella sigpac, sigpac parcel", Kind.INTEGER),
    column("recinto, recinte, enclosure", Kind.INTEGER),
    column("comarca, county", parse=number_or_name),
)
QUANTITIES = (
    _parcel(
        "insured_kg",
        "produccion_kg, producción, producción asegurada, producción asegurada kg, kilos, producció kg, "
        "producció, production kg, production, insured kg",
    ),
    _parcel("seedlings", "plantones, plançons, seedlings"),
    _parcel("complementary_kg", "complementario_kg, complementari kg, complementary kg"),
)
PARCEL = (
    *PLACE,
    _parcel("zone", "zona, zona helada, zona gelada, zone, frost zone", parse=ZONES),
    column("cultivo, especie, cultiu, conreu, crop", attribute="crop", required=True),
    column("variedad, varietat, variety", attribute="variety"),
    _parcel("variety_group", "grupo_varietal, grup varietal, variety group"),
    _parcel("area_ha", "superficie_ha, superficie, hectáreas, area ha, area", required=True),
    *QUANTITIES,
    _parcel(
        "price",
        "precio_kg, precio, precio eur/kg, preu kg, preu, price kg, price per kg, price",
        required=True,
    ),
    _parcel("cover_until", "fin_garantias, final garantías, fi garanties, final garanties, cover until"),
    _parcel("previous_insured_kg", "produccion_anterior_kg, producció anterior kg, previous insured kg"),
    _parcel("previous_module", "modulo_anterior, mòdul anterior, previous module"),
    _parcel("ceiling_kg", "produccion_maxima_kg, producció màxima kg, ceiling kg"),
    _parcel("destination", "destino, destinació, destination", parse=DESTINATIONS),
    _parcel("training", "conduccion, conducció, training", parse=TRAININGS),
    _parcel("extra_early", "extratemprana, extraprimerenca, extra early"),
    _parcel("irrigated", "regadio, regadiu, irrigated"),
    _parcel("bagged", "embolsada, embossada, bagged"),
    _parcel("under_net", "bajo_malla, sota malla, under net"),
    _parcel("gibberellic", "giberelico, gibberèl·lic, gibberellic"),
    _parcel(
        "high_loss_type", "alta_siniestralidad_parcela, alta sinistralitat parcel·la, parcel high loss type"
    ),
    _parcel("rain_cap_pct", "limite_lluvia_pct, límite lluvia, límit pluja, rain cap"),
    _parcel("age_years", "edad_plantacion, edad, edat plantació, edat, plantation age, age"),
    _parcel("trees", "arboles, cepas, arbres, ceps, trees"),
    _parcel("price_class", "tipo_produccion, tipus producció, price class", parse=PRICE_CLASSES),
    _parcel("altitude_m", "altitud, altitud m, altitude"),
    _parcel("has_pollinators", "polinizadores, pol·linitzadors, pollinators"),
    _parcel("hives", "colmenas, ruscos, arnes, hives"),
    column("medidas, medidas preventivas, mesures, mesures preventives, measures", attribute="measures"),
)
INSTALLATION = (
    column("tipo_instalacion, tipus instal·lació, installation kind", attribute="kind"),
    _installation("capital", "capital_instalacion, capital instal·lació, installation capital"),
    _installation("age_years", "edad_instalacion, edat instal·lació, installation age"),
    _installation("certified", "instalacion_certificada, instal·lació certificada, installation certified"),
    _installation("certified_on", "fecha_certificado, data certificat, certified on"),
    _installation("units", "tamano_instalacion, mida instal·lació, installation size"),
)

COLUMNS = (POLICY_NUMBER, *POLICY, *HOLDER, PARCEL_NUMBER, *PARCEL, INSTALLATION_NUMBER, *INSTALLATION)
