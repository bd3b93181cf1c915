"""The yield limits in words: their steps, and the objections to exceeding them."""

from collections.abc import Sequence
from typing import Any

from common import formats
from common.translation import gettext
from common.translation import gettext_noop as _
from policies.underwriting.proposal import Objection, objection
from policies.underwriting.yields.limits import Limit, Pool
from tariffs.rulebook.phrasebook import Phrasebook, Wording
from tariffs.rulebook.texts import citation


def per_hectare(kilos: Any) -> str:
    return formats.with_unit(formats.number(kilos, places=2), "kg/ha")


_RULES: dict[str, Wording] = {
    "crop_share": (
        _("El cultivo supone más del %(threshold_pct)s del valor de producción."),
        formats.percent,
    ),
    "age_unknown": (_("El máximo depende de la edad de la plantación, que no consta."), None),
    "scale": (_("Máximo a los %(age)s años, para variedades sin rendimiento propio."), per_hectare),
    "scale_of_group": (_("Máximo a los %(age)s años, para %(group)s."), per_hectare),
    "few_hives": (_("Colmenas: %(hives)s, de las %(needed)s que piden %(area_ha)s."), None),
    "poor_pollination": (_("Menos un %(cut_pct)s por falta de colmenas."), per_hectare),
    "no_pollinators": (_("Sin polinizadores adecuados, la reducción total es del %(cut_pct)s."), per_hectare),
    "assigned": (_("Rendimiento asignado a la explotación."), per_hectare),
    "default_assigned": (_("Rendimiento de las explotaciones que no tienen uno asignado."), per_hectare),
    "age_share": (_("A los %(age)s años, el %(share_pct)s del asignado."), per_hectare),
    "pool": (_("Máximo de las %(area_ha)s que se limitan juntas y declaran %(declared_kg)s."), formats.kilos),
    "reviewed": (_("Rendimiento concedido en la revisión, que sustituye al anterior."), per_hectare),
    "chosen_by_frost": (
        _("Se limita por su histórico: perdió por helada y cuajado %(lost_kg)s de %(insured_kg)s."),
        formats.percent,
    ),
    "chosen_by_place": (_("Se limita por su histórico, por su cultivo y su ámbito."), None),
    "chosen_by_high_loss": (_("Se limita por su histórico, por reiterada y alta siniestralidad."), None),
    "obtained": (_("Cosecha %(year)s: %(own_kg)s obtenidos en %(area_ha)s."), per_hectare),
    "excused": (
        _("Cosecha %(year)s, de helada excepcional: cuentan %(own_kg)s en %(area_ha)s, sin incrementos."),
        per_hectare,
    ),
    "grown": (_("Más un %(rise_pct)s al pasar de %(age)s a %(next_age)s años."), per_hectare),
    "mean": (_("Media de las %(seasons)s campañas."), per_hectare),
    "trimmed_mean": (_("Media sin la mejor ni la peor."), per_hectare),
    "higher_mean": (_("La mayor de las dos medias."), per_hectare),
    "no_rain_premium": (_("Sin prima de lluvia en las %(seasons)s últimas campañas, no hay límite."), None),
    "rain_ratio": (
        _("Lluvia en %(seasons)s campañas: %(paid_eur)s indemnizados sobre %(premium_eur)s de prima."),
        formats.percent,
    ),
    "rain_cap": (_("Límite de daños por lluvia (años con siniestro: %(years)s)."), formats.percent),
    "no_rain_cap": (_("Sin límite de daños por lluvia (años con siniestro: %(years)s)."), None),
    "high_loss": (_("Tipo de alta siniestralidad de quien la aseguró en %(year)s."), formats.number),
    "no_high_loss": (_("Sin asegurados de alta siniestralidad en las %(seasons)s últimas campañas."), None),
}
PHRASEBOOK = Phrasebook(_RULES, {"year": str, "group": str})


def objections_to(limits: Sequence[Limit]) -> list[Objection]:
    pools = dict.fromkeys(limit.pool for limit in limits if limit.pool and limit.is_exceeded)
    alone = [limit for limit in limits if not limit.pool and (not limit.kg_ha or limit.is_exceeded)]
    return [*map(_to_parcel, alone), *map(_to_pool, pools)]


def _to_parcel(limit: Limit) -> Objection:
    parcel, field = limit.parcel, "age_years"
    if limit.kg_ha is None:
        message = gettext("Indique la edad de la plantación: de ella depende su rendimiento máximo.")
    elif not limit.ceiling_kg:
        message = gettext(
            "La producción no es asegurable: su rendimiento máximo es de 0 kg/ha. "
            "Revise la edad de la plantación, o declárela como plantones."
        )
    else:
        field = "insured_kg"
        message = gettext("Declara %(declared)s, y el máximo es de %(limit)s: %(ceiling)s en %(area)s.") % {
            "declared": formats.kilos(parcel.quantity),
            "limit": per_hectare(limit.kg_ha),
            "ceiling": formats.kilos(limit.ceiling_kg),
            "area": formats.hectares(parcel.area_ha),
        }
    return Objection(message, citation(limit.steps[-1].clause), limit.basis, parcel.number, field)


def _to_pool(pool: Pool) -> Objection:
    message = gettext(
        "Las %(area)s que se limitan juntas declaran %(declared)s, y el máximo es de %(limit)s: %(ceiling)s."
    ) % {
        "area": formats.hectares(pool.area_ha),
        "declared": formats.kilos(pool.declared_kg),
        "limit": per_hectare(pool.ceiling_kg / pool.area_ha),
        "ceiling": formats.kilos(pool.ceiling_kg),
    }
    return objection(message, pool.rule, field="insured_kg")
