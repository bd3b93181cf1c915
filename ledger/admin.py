from collections.abc import Sequence
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common import formats
from common.admin.base import ReadOnlyAdmin
from common.admin.panels import panel
from common.admin.records import RecordAdmin
from common.list_cells import quantity
from common.tables.writer import Rows
from ledger.accounts import accounts_by_role
from ledger.models import Account, Entry
from ledger.pages import READ, ReportPages
from ledger.reports.export import HEADER, lines_of
from ledger.reports.indemnities import entries_behind
from ledger.reports.statement import balances_of
from policies.models import Holder


class IndemnityFilter(admin.SimpleListFilter):
    title = _("indemnizaciones")
    parameter_name = "only"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [
            ("paid", gettext("Pagado")),
            ("to_pay", gettext("Aprobado, sin pagar")),
            ("to_recover", gettext("Por recobrar")),
        ]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Entry]) -> QuerySet[Entry]:
        total = self.value() or ""
        return queryset.filter(entries_behind(total)) if total in dict(self.lookup_choices) else queryset


@admin.register(Entry)
class EntryAdmin(ReportPages, ReadOnlyAdmin):
    list_display = ["number", "booked_on", "wording", "policy", "nif", "debited", "credited", "euros"]
    list_filter = [IndemnityFilter, "kind", "declaration__plan"]
    search_fields = ["policy", "holder__nif", "document", "bank_reference"]
    search_help_text = _("Póliza, NIF, documento o referencia bancaria")
    empty_hint = _("Los asientos se anotan solos al emitir, cobrar, aprobar o pagar.")

    def prepare_rows(self, records: Sequence[Any]) -> None:
        accounts = accounts_by_role()
        for entry in records:
            entry.codes = accounts[entry.debit].code, accounts[entry.credit].code

    @admin.display(description=_("asiento"), ordering="id")
    def number(self, entry: Entry) -> str:
        return str(entry.pk)

    @admin.display(description=_("concepto"))
    def wording(self, entry: Entry) -> str:
        return entry.wording

    @admin.display(description=_("debe"))
    def debited(self, entry: Any) -> str:
        return entry.codes[0]

    @admin.display(description=_("haber"))
    def credited(self, entry: Any) -> str:
        return entry.codes[1]

    @admin.display(description=_("importe"), ordering="amount")
    def euros(self, entry: Entry) -> str:
        return quantity(entry.amount, formats.EUROS)

    def export_table(self, request: HttpRequest, records: QuerySet[Entry]) -> tuple[Sequence[str], Rows]:
        return HEADER, lines_of(records)

    def summary_context(self, request: HttpRequest, record: Entry) -> dict[str, Any]:
        accounts = accounts_by_role()
        return {"debited": accounts[record.debit], "credited": accounts[record.credit]}


@admin.register(Account)
class AccountAdmin(RecordAdmin):
    list_display = ["code", "name", "role", "remark"]

    @admin.display(description=_("observaciones"))
    def remark(self, account: Account) -> str:
        return gettext("Código supuesto: confírmelo con su contable.") if account.is_assumed else ""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@panel(Holder, "ledger/holder_panel.html", READ, place=70)
def holder_accounts(holder: Holder) -> dict[str, Any]:
    return balances_of(holder)
