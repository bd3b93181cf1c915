"""What the phone says when it checks an acta, in the server's own sentences wherever it has them."""

from django.utils.translation import gettext as _

from claims.fieldwork.damage_inputs import Method
from claims.fieldwork.sections import Entry
from tariffs.rulebook.vocabulary import Guarantee


def rule_wording() -> Entry:
    return {
        **dict(Guarantee.choices()),
        "covered": _("%(guarantee)s: %(pct)s"),
        "uncovered": _("%(guarantee)s: %(pct)s, sin cobertura"),
        "leastSample": _("Muestra mínima: %(sample)s."),
        "counted": {
            Method.FRUIT: _("Frutos contados: %(counted)s. Muestra mínima: %(sample)s."),
            Method.BUNCHES: _("Racimos anotados: %(counted)s. Muestra mínima: %(sample)s."),
        },
        **_of_entries(),
        **_of_the_engine(),
    }


def _of_entries() -> Entry:
    return {
        "noNumber": _("Escriba un número con coma decimal, como 40000, 40.000 o 1.234,56."),
        "wrongYear": _("Revise el año: se escribe con cuatro cifras, como 2025."),
        "unknownField": _("Este dato no corresponde aquí."),
        "unknownPart": _("No forma parte de esta visita: quítela del acta."),
        "together": _("Indique también este dato, o deje en blanco los que van con él."),
        "beforeLoss": _("No puede ser anterior al siniestro, del %(day)s."),
        "beforeStage": _("No puede ser anterior a «%(stage)s», del %(day)s."),
        "afterHarvest": _("No puede ser posterior a la recolección, del %(day)s."),
        "belowEstimate": _("No puede ser menor que el daño estimado."),
        "noDamage": _("Tase el daño, aunque sea del 0 por ciento, o quite la parcela del acta."),
        "aboveDamage": _("No puede superar el porcentaje de daño."),
        "aboveArea": _("No puede superar la de la parcela, %(area)s."),
        "emptyCount": _("El conteo está vacío."),
        "aboveExpected": _("No puede superar la producción esperada, %(kg)s."),
        "otherCounted": _(
            "Otro siniestro de la parcela se tasó por conteo: cuente este, o escriba su porcentaje."
        ),
        "aboveLeft": _("No puede superar los %(kg)s que dejaron los otros siniestros."),
    }


def _of_the_engine() -> Entry:
    return {
        "noFruit": _("la muestra no tiene ningún fruto"),
        "groupALimit": _("el grupo A admite hasta el %(limit)s"),
        "noGroup": _("la tabla «%(table)s» no tiene grupo %(group)s"),
        "earlyVeraison": _("en esta variedad no hay envero antes del %(day)s"),
        "tooManyTrees": _("los árboles muertos y los podados suman más de 100"),
        "noNextCrop": _("el plan no compensa la cosecha siguiente para este cultivo, riesgo y fecha"),
        "aboveHundred": _("los daños en %(guarantee)s suman el %(total)s, y no pueden pasar de 100"),
        "areaTooLarge": _("la superficie afectada, %(affected)s, supera la de la parcela, %(area)s"),
        "doesNotFit": _(
            "un daño del %(damage)s no cabe en la superficie afectada, que es el %(most)s de la parcela"
        ),
        "workNeeds": _("la deducción por la labor necesita el dato %(field)s"),
        "noTraining": _("los gastos de poda dependen de la conducción"),
    }
