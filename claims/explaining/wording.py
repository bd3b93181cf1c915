"""The sentence for each rule of a settlement, and the unit of its result."""

from common.formats import euros, kilos, percent, price
from common.translation import gettext_noop as _
from tariffs.rulebook.phrasebook import Wording

COVER: dict[str, Wording] = {
    "treated_as": (_("Se liquida como «%(risk)s»."), None),
    "early_treated_as": (_("Ocurrió antes del %(starts_on)s, y por eso se liquida como «%(risk)s»."), None),
    "backdated": (_("Se cubre por la extensión de %(days)s días anteriores a la renovación."), None),
    "notice_late": (
        _("Se comunicó el %(notified_on)s, pasado el plazo (%(due_on)s). No se deduce nada."),
        None,
    ),
    "risk_not_covered": (_("No cubierto: el seguro no ampara «%(risk)s» en este cultivo y lugar."), None),
    "not_insured_before": (
        _("No cubierto: en el plan anterior, la parcela no estuvo en un módulo que dé derecho a «%(risk)s»."),
        None,
    ),
    "not_in_module": (
        _("No cubierto: la cobertura contratada (módulo %(module)s) no incluye «%(risk)s»."),
        None,
    ),
    "seedlings_have_no_production": (_("No cubierto: los plantones no tienen garantía de producción."), None),
    "excluded": (_("Excluido: %(reason)s."), None),
    "before_effect": (
        _("No cubierto: ocurrió antes de la toma de efecto del seguro, el %(starts_on)s."),
        None,
    ),
    "in_waiting_days": (
        _("No cubierto: ocurrió en los %(days)s días de carencia, antes del %(starts_on)s."),
        None,
    ),
    "before_start": (_("No cubierto: la garantía de este riesgo empezó el %(starts_on)s."), None),
    "after_end": (_("No cubierto: la garantía terminó el %(ends_on)s."), None),
    "after_next_policy": (
        _("No cubierto: la garantía terminó al tomar efecto el seguro siguiente, el %(starts_on)s."),
        None,
    ),
    "after_extension": (
        _("No cubierto: la extensión anterior a la renovación terminó con la suscripción, el %(ends_on)s."),
        None,
    ),
    "complementary_ended": (
        _("No cuentan los kilos del complementario, cuya garantía terminó el %(ends_on)s."),
        None,
    ),
    "after_harvest": (_("No cubierto: ocurrió después de la recolección, el %(harvested_on)s."), None),
    "notice_forfeits": (
        _("No cubierto: se comunicó el %(notified_on)s, y el plazo acabó el %(due_on)s."),
        None,
    ),
}

VALUATION: dict[str, Wording] = {
    "fruit_groups": (_("Pérdida media de calidad en %(fruits)s frutos (%(groups)s)."), percent),
    "no_quality": (_("La pérdida de calidad no está cubierta en este caso."), None),
    "quality_increment": (
        _("Con el %(hit_pct)s de los frutos marcados, aumenta un %(increment_pct)s."),
        percent,
    ),
    "sample_total": (
        _("%(quantity_pct)s en cantidad, más %(quality_pct)s en calidad sobre el resto (K = %(k)s)."),
        percent,
    ),
    "severe_damage": (_("De ese %(damage_pct)s, lo que pasa del %(threshold_pct)s cuenta doble."), percent),
    "sample_factor": (_("Por el factor %(factor)s de su tabla."), percent),
    "bunch_mean": (
        _("Daño medio de %(bunches)s racimos, que perdieron el %(quantity_pct)s en cantidad."),
        percent,
    ),
    "berry_factor": (_("Por %(factor)s, al tener los racimos %(berries)s granos."), percent),
    "trees_dead": (_("%(dead_pct)s de plantas muertas × %(dead_factor)s."), percent),
    "trees_dead_and_pruned": (
        _(
            "%(dead_pct)s de plantas muertas × %(dead_factor)s, más "
            "%(pruned_pct)s de podadas × %(pruned_factor)s."
        ),
        percent,
    ),
    "trees_uprooted": (_("Murió el %(dead_pct)s de las plantas y la plantación se arranca."), percent),
    "next_crop_without_effects": (_("La madera no muestra los efectos que se exigen: sin daño."), percent),
    "next_crop": (
        _("La cosecha siguiente dio %(obtained_kg)s en vez de %(reference_kg)s (máximo, el %(max_pct)s)."),
        percent,
    ),
    "of_whole_parcel": (
        _(
            "Ese %(measured_pct)s se midió en el %(area_pct)s de la parcela, "
            "sobre el %(left_pct)s que quedaba."
        ),
        percent,
    ),
    "cut_to_rest": (
        _("Ese %(damage_pct)s se limita a lo que quedaba tras el %(earlier_pct)s de siniestros anteriores."),
        percent,
    ),
    "implied_variety_group": (_("Por su variedad, la parcela es del grupo %(variety_group)s."), None),
    "implied_destination": (_("Por su variedad, el destino de la parcela es «%(destination)s»."), None),
    "affected_area": (
        _("Afectó a %(affected_ha)s de %(area_ha)s: los mínimos se calculan sobre esa parte."),
        percent,
    ),
    "raised_ceiling": (
        _(
            "Para los daños que cubre el complementario, sus %(complementary_kg)s "
            "se suman al rendimiento máximo de %(ceiling_kg)s."
        ),
        kilos,
    ),
    "yield_ceiling": (
        _(
            "Por un siniestro temprano, los %(expected_kg)s esperados se limitan al "
            "rendimiento máximo, o a lo que quedó si fue más."
        ),
        kilos,
    ),
    "late_raise": (
        _("No cuenta el aumento de %(quantity)s en lo asegurado, porque es posterior a un siniestro."),
        None,
    ),
    "restated": (_("El %(damage_pct)s tasado, medido desde el máximo de %(ceiling_kg)s."), percent),
    "quality_left_out": (_("Se descuenta el %(quality_pct)s de calidad, que no está cubierta."), percent),
    "under_floor": (
        _("No se acumula: un %(damage_pct)s no supera el %(floor_pct)s exigido a cada siniestro."),
        None,
    ),
    "capped": (_("Los daños de este tipo suman el %(total_pct)s y se limitan al %(cap_pct)s."), percent),
    "work_price_cut": (
        _(
            "%(work)s sin realizar: se deduce por kilo, según los precios máximos "
            "de %(with_price)s y %(without_price)s."
        ),
        price,
    ),
    "work_cost_saved": (_("%(work)s: se deduce el %(saved_pct)s de su coste de %(cost_eur)s."), euros),
}

STAGES: dict[str, Wording] = {
    "base_value": (
        _(
            "Valor base: lo menor entre %(insured_kg)s asegurados y %(expected_kg)s "
            "esperados, a %(unit_price)s el kilo."
        ),
        euros,
    ),
    "seedling_value": (_("Valor base: %(seedlings)s plantones a %(unit_price)s."), euros),
    "nothing_counted": (_("Ningún siniestro llega por sí solo al umbral para acumularse."), None),
    "comarca_level": (_("La comarca tiene el nivel de riesgo %(level)s."), None),
    "farm_type": (
        _(
            "La explotación es de tipo %(farm_type)s: asegura %(insured_eur)s, el "
            "%(main_species_pct)s en su especie "
            "principal y el %(sensitive_pct)s en cultivos sensibles."
        ),
        None,
    ),
    "absolute_terms": (
        _("Le corresponden un mínimo del %(minimum_pct)s y una franquicia absoluta del %(deductible_pct)s."),
        None,
    ),
    "damage_terms": (
        _("Le corresponden un mínimo del %(minimum_pct)s y una franquicia de daños del %(deductible_pct)s."),
        None,
    ),
    "own_damage": (_("Daño: %(damages)s."), percent),
    "on_affected_area": (
        _(
            "El mínimo y la franquicia se aplican solo a la superficie "
            "afectada, el %(share_pct)s de la parcela."
        ),
        None,
    ),
    "carry": (
        _(
            "Se suma el %(carried_pct)s que otros riesgos dejaron sin "
            "indemnizar (%(earlier_pct)s − %(paid_pct)s)."
        ),
        percent,
    ),
    "carry_within_area": (
        _(
            "Se suma el %(carried_pct)s: la parte de esa superficie en lo que otros riesgos dejaron sin "
            "indemnizar (%(earlier_pct)s − %(paid_pct)s)."
        ),
        percent,
    ),
    "lift": (_("Solo para llegar al mínimo, cuenta además un %(lift_pct)s de otro riesgo."), None),
    "minimum_passed": (_("El %(damage_pct)s supera el mínimo del %(minimum_pct)s."), None),
    "minimum_not_passed": (_("El daño, del %(damage_pct)s, no supera el mínimo del %(minimum_pct)s."), None),
    "absolute_deductible": (
        _("Daño a indemnizar: %(damage_pct)s menos %(deductible_pct)s de franquicia."),
        percent,
    ),
    "damage_deductible": (
        _("Daño a indemnizar: %(damage_pct)s menos su %(deductible_pct)s de franquicia."),
        percent,
    ),
    "gross": (_("Importe bruto: el %(payable_pct)s de %(base_eur)s."), euros),
    "gross_part": (_("El %(payable_pct)s de %(base_eur)s, %(insured)s."), euros),
    "gross_sum": (_("Importe bruto."), euros),
    "unsampled_as_undamaged": (
        _(
            "Sin muestras testigo, cuentan como sin daño las parcelas %(parcels)s "
            "(el %(extent_pct)s de la superficie)."
        ),
        None,
    ),
    "farm_damage": (
        _("Daño de la explotación: %(lost_eur)s perdidos de %(expected_eur)s esperados."),
        percent,
    ),
    "farm_base_with_complementary": (
        _("Con los kilos del complementario, el valor base de %(base_eur)s sube."),
        euros,
    ),
    "final_value": (_("Valor final: %(expected_eur)s esperados menos %(lost_eur)s perdidos."), euros),
    "guaranteed_value": (_("Valor garantizado: el %(guaranteed_pct)s de %(base_eur)s de valor base."), euros),
    "shortfall_with_complementary": (
        _(
            "Con complementario, falta hasta los %(guaranteed_eur)s, contando %(final_eur)s de valor final y "
            "%(added_back_eur)s perdidos por riesgos que no cubre."
        ),
        euros,
    ),
    "shortfall": (
        _(
            "Lo que falta hasta los %(guaranteed_eur)s garantizados, contando %(final_eur)s de valor final y "
            "%(added_back_eur)s ya indemnizables."
        ),
        euros,
    ),
    "pruning_cost": (
        _("Lo menor entre %(area_ha)s a %(rate_eur)s y el %(max_pct)s de %(insured_eur)s."),
        euros,
    ),
    "pruning_not_due": (
        _(
            "No se compensa una poda del %(pruned_on)s por un siniestro del "
            "%(loss_on)s con el %(quantity_pct)s en cantidad."
        ),
        None,
    ),
}

INSTALLATIONS: dict[str, Wording] = {
    "installation_loss": (_("%(risk)s del %(loss_on)s. Capital: %(capital_eur)s; edad: %(age)s años."), None),
    "too_old": (_("No estaba asegurada: pasa de %(max_age)s años y no tiene certificado técnico."), None),
    "not_structural": (_("No hay daño en la estructura, y se exige."), None),
    "salvage": (_("Extinción y salvamento: %(cost_eur)s, con el límite de %(limit_eur)s."), euros),
    "debris": (_("Desescombro: %(cost_eur)s."), euros),
    "cover_material": (_("Cubierta: %(cost_eur)s, depreciada un %(worn_pct)s."), euros),
    "rebuilt": (
        _("Reconstrucción: %(cost_eur)s, hasta el %(limit_pct)s de los %(rest_eur)s de capital restante."),
        euros,
    ),
    "not_rebuilt": (_("Sin reconstruir: %(cost_eur)s, depreciados un %(worn_pct)s."), euros),
    "installation_damage": (_("Valor del daño."), euros),
    "installation_minimum_met": (
        _(
            "Alcanza el mínimo de %(minimum_eur)s: lo menor entre el "
            "%(capital_pct)s del capital y %(kind_eur)s."
        ),
        None,
    ),
    "installation_minimum_not_met": (
        _(
            "El daño no alcanza el mínimo de %(minimum_eur)s: lo menor entre el "
            "%(capital_pct)s del capital y %(kind_eur)s."
        ),
        None,
    ),
    "underinsured": (
        _(
            "Regla proporcional: se aseguró por %(capital_eur)s y reponerla cuesta %(replacement_eur)s. "
            "Cada partida se valora de nuevo en esa proporción."
        ),
        percent,
    ),
}

TO_NET: dict[str, Wording] = {
    "compensation": (_("Más %(change_eur)s de compensaciones."), euros),
    "deduction": (_("Menos %(change_eur)s de deducciones."), euros),
    "work_deduction": (_("Menos %(change_eur)s por labores no realizadas."), euros),
    "insured_limit": (_("Los %(amount_eur)s se limitan al valor asegurado."), euros),
    "capital": (_("El capital asegurado para este riesgo es el %(capital_pct)s."), euros),
    "equity": (_("Regla de equidad: se pagaron %(paid_eur)s de una prima de %(due_eur)s."), euros),
    "euro_deductible": (_("Menos el deducible de %(deductible_eur)s."), euros),
    "penalty": (_("%(finding)s (%(extent_pct)s): se deduce el %(reduction_pct)s."), euros),
    "shared_capital": (
        _(
            "Los %(amount_eur)s se limitan a lo que queda de un capital de %(capital_eur)s, "
            "del que otras líneas ya pagan %(paid_eur)s."
        ),
        euros,
    ),
    "net": (_("Indemnización neta"), euros),
}

WORDING = COVER | VALUATION | STAGES | INSTALLATIONS | TO_NET
