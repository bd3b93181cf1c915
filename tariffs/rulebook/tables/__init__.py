"""Every table that a plan can have, in the order its annexes are read."""

from common.translation import gettext_noop as _
from tariffs.rulebook.schema import TableSpec
from tariffs.rulebook.tables import (
    admission,
    amendments,
    cover,
    goods,
    payment,
    premiums,
    procedure,
    sampling,
    standing,
    terms,
    valuation,
    yields,
)

SECTIONS: dict[str, tuple[TableSpec, ...]] = {
    _("Módulos y bienes asegurables"): goods.TABLES,
    _("Condiciones de suscripción"): admission.TABLES,
    _("Rendimientos"): yields.TABLES,
    _("Riesgos y periodos de garantía"): cover.TABLES,
    _("Mínimos y franquicias"): terms.TABLES,
    _("Valoración de los daños"): (*valuation.TABLES, *sampling.TABLES),
    _("Cambios en la póliza"): amendments.TABLES,
    _("Primas y subvenciones"): premiums.TABLES,
    _("Pago y entrada en vigor"): payment.TABLES,
    _("Procedimiento"): procedure.TABLES,
    _("Histórico del asegurado"): standing.TABLES,
}

SPECS: dict[str, TableSpec] = {spec.name: spec for section in SECTIONS.values() for spec in section}
