"""A recinto's attributes, under the names that FEGA and the regions give them."""

import re
from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from common.importing.columns import column
from common.problems import Refused
from common.tables import Kind, Row
from parcels.sigpac import SigpacReference


def land_use_code(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z]{2}", text):
        raise Refused(_("Escriba las dos letras del uso SIGPAC, como FY."))
    return text.upper()


PARTS = (
    column("provincia, cd_prov, prov, province", Kind.INTEGER),
    column("municipio, cd_mun, mun, municipi, municipality", Kind.INTEGER),
    column("agregado, cd_agre, agregat, aggregate", Kind.INTEGER),
    column("zona, cd_zona, zone", Kind.INTEGER),
    column("poligono, cd_pol, pol, poligon, polygon", Kind.INTEGER),
    column("parcela, cd_parcela, par, parcel", Kind.INTEGER),
    column("recinto, cd_recinto, rec, recinte", Kind.INTEGER),
)
NEEDED_PARTS = tuple(part.name for part in PARTS if part.name not in ("agregado", "zona"))
COLUMNS = (
    column("sigpac, referencia, referencia_sigpac, reference", parse=SigpacReference.parse),
    *PARTS,
    column("superficie_ha, ha, area_ha, hectareas", Kind.NUMBER, unit="ha"),
    column("superficie_m2, m2, area_m2, nu_area, dn_surface", Kind.NUMBER),
    column("superficie, area", Kind.NUMBER),
    column("uso, uso_sigpac, cd_uso, us, us_sigpac, land_use", parse=land_use_code),
)
FEATURE = column("geometria", Kind.INTEGER)
"""A feature's row in its layer. It also keeps one with no attributes from passing for an empty row."""
KEY = column("clave")
"""A feature's reference, which keeps a recinto's pieces in one part of a long layer."""


def row_in_file(row: Row) -> int:
    return row.values.get(FEATURE.name) or row.number


def names_recintos(present: Collection[str]) -> bool:
    return "sigpac" in present or all(name in present for name in NEEDED_PARTS)


def no_reference(fields: Sequence[str]) -> Refused:
    return Refused(
        _(
            "El archivo no trae la referencia SIGPAC, y sin ella no se sabe de qué recinto es cada dato. "
            "Hace falta la columna «sigpac», o todas estas: %(needed)s. Se han encontrado: %(found)s."
        )
        % {"needed": ", ".join(NEEDED_PARTS), "found": ", ".join(map(repr, fields))}
    )
