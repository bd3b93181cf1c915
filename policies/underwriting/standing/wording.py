from common import formats
from common.translation import gettext_noop as _
from tariffs.rulebook.phrasebook import Phrasebook

_PCT = formats.percent

PHRASEBOOK = Phrasebook(
    {
        "plans": (
            _(
                "Planes contratados: %(plans)s de los últimos %(span)s, %(paid)s con "
                "indemnización. La última cosecha asegurada es la de %(year)s"
            ),
            None,
        ),
        "previous_measure": (_("Medida anterior, de la cosecha %(year)s"), _PCT),
        "ratio": (_("Indemnizaciones de %(indemnity_eur)s sobre primas de %(premium_eur)s"), _PCT),
        "ratio_nil": (_("Sin indemnizaciones en esos planes"), _PCT),
        "last_ratio": (_("Último plan: %(indemnity_eur)s sobre una prima de %(premium_eur)s"), _PCT),
        "last_ratio_nil": (_("Sin indemnización en el último plan"), _PCT),
        "measure": (_("Medida según la tabla"), _PCT),
        "measure_kept": (_("Conserva su bonificación por el resultado del último plan"), _PCT),
        "measure_apart": (_("Medida para quien tiene pocos planes, o ninguno reciente"), _PCT),
        "single_loss": (_("El recargo se reasigna: solo hubo un plan con indemnización"), _PCT),
        "unpaid_claim": (
            _(
                "Se suman %(points)s puntos: en el último plan declaró siniestro en el "
                "%(area_pct)s de la superficie, sin indemnización"
            ),
            _PCT,
        ),
        "frost_plans": (_("Planes con helada o cuajado: %(plans)s de los últimos %(span)s"), None),
        "plans_since_leaving": (
            _(
                "Planes con helada o cuajado desde que dejó la alta siniestralidad: "
                "%(plans)s de los últimos %(span)s"
            ),
            None,
        ),
        "plans_since_entering": (
            _(
                "Era de tipo %(type)s. Planes con helada o cuajado desde que entró: "
                "%(plans)s de los últimos %(span)s"
            ),
            None,
        ),
        "excused": (_("El siniestro de la cosecha %(year)s no se cuenta en su provincia"), None),
        "loss_plans": (_("Planes que cuentan como siniestrados"), formats.number),
        "frost_ratio": (_("Helada y cuajado: %(indemnity_eur)s sobre primas de %(premium_eur)s"), _PCT),
        "frost_ratio_nil": (_("Sin indemnizaciones de helada ni de cuajado"), _PCT),
        "high_loss": (_("Tipo de alta siniestralidad"), formats.number),
        "no_high_loss": (_("No le corresponde ningún tipo de alta siniestralidad"), None),
        "farm": (_("Explotación de tipo %(type)s, con una producción de %(insured_eur)s"), None),
        "low_loss": (_("Cumple todos los criterios de baja siniestralidad"), None),
        "no_low_loss": (_("No cumple todos los criterios de planes, resultado, tipo y valor"), None),
        "no_low_loss_without_bonus": (_("No tiene bonificación, que es el primer criterio"), None),
        "renewal": (_("Es renovación: aseguró la cosecha %(year)s"), None),
        "no_renewal": (_("No es renovación: su última cosecha asegurada es la de %(year)s"), None),
    },
    {"year": str},
)
