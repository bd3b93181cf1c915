"""The filters behind the counts of the home page and the season."""

from django.utils.translation import gettext_lazy as _

from claims.settlements import backlog
from common.admin.conditions import ConditionFilter


class SettlementBacklog(ConditionFilter):
    conditions = {
        "to_approve": (_("Por aprobar"), backlog.to_approve),
        "in_doubt": (_("Con reparos abiertos"), backlog.in_doubt),
        "to_recalculate": (_("En vigor, por recalcular"), backlog.to_recalculate),
        "to_pay": (_("Por pagar"), backlog.to_pay),
        "to_recover": (_("Por recobrar"), backlog.to_recover),
        "overdue": (_("Pago vencido"), backlog.payment_overdue),
        "paid": (_("Pagadas, de pólizas en vigor"), backlog.paid),
        "near_minimum": (_("Cerca del mínimo"), backlog.near_minimum),
        "standing": (_("De pólizas en vigor"), backlog.standing),
    }


class ClaimBacklog(ConditionFilter):
    conditions = {"unvalued": (_("Sin valorar"), backlog.unvalued)}
