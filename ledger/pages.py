"""The reports' pages. Each gives its file instead when asked with `?file=csv` or `?file=xlsx`."""

from typing import Any

from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext as _

from common.admin.base import BaseAdmin, require
from common.admin.records import page_of
from common.problems import Refused
from ledger.forms import PeriodForm, YearForm
from ledger.models import NOTHING, Entry
from ledger.reports.export import journal_table
from ledger.reports.statement import balances_of, statement_of, statement_table
from ledger.reports.table import EXTENSIONS, Table
from ledger.reports.trial_balance import trial_balance, trial_balance_table
from ledger.reports.yearly_list import THRESHOLD, yearly_list, yearly_table
from policies.models import Holder

READ = "ledger.view_entry"


class ReportPages(BaseAdmin):
    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("journal/", self.journal_view, "journal"),
            self.route("trial-balance/", self.trial_balance_view, "trial_balance"),
            self.route("yearly-list/", self.yearly_list_view, "yearly_list"),
            self.route("statement/<int:holder_id>/", self.statement_view, "statement"),
            *super().get_urls(),
        ]

    def list_tools(self, request: HttpRequest) -> list[tuple[str, str]]:
        return [
            (_("Libro diario"), self.url("journal")),
            (_("Sumas y saldos"), self.url("trial_balance")),
            (_("Operaciones por NIF"), self.url("yearly_list")),
        ]

    def journal_view(self, request: HttpRequest) -> Any:
        require(request, READ)
        form, title = PeriodForm(request.GET), _("Libro diario")
        if not form.is_valid():
            return self._report(request, "report", title, form=form)
        table, count = journal_table(**form.cleaned_data), Entry.objects.between(**form.cleaned_data).count()
        return self._report(request, "journal", title, table, form=form, count=count)

    def trial_balance_view(self, request: HttpRequest) -> Any:
        require(request, READ)
        form, title = PeriodForm(request.GET), _("Sumas y saldos")
        if not form.is_valid():
            return self._report(request, "report", title, form=form)
        rows = trial_balance(**form.cleaned_data)
        columns = ("opening", "debit", "credit", "closing")
        totals = [sum((getattr(row, name) for row in rows), NOTHING) for name in columns]
        table = trial_balance_table(rows)
        return self._report(request, "trial_balance", title, table, form=form, rows=rows, totals=totals)

    def yearly_list_view(self, request: HttpRequest) -> Any:
        require(request, READ)
        form = YearForm({"year": request.GET.get("year", str(timezone.localdate().year))})
        title = _("Operaciones por NIF")
        if not form.is_valid():
            return self._report(request, "report", title, form=form)
        parties = yearly_list(year := form.cleaned_data["year"])
        context = {"form": form, "page": page_of(request, parties), "threshold": THRESHOLD}
        return self._report(request, "yearly_list", title, yearly_table(year, parties), **context)

    def statement_view(self, request: HttpRequest, holder_id: int) -> Any:
        require(request, READ)
        holder = get_object_or_404(Holder, pk=holder_id)
        lines, title = statement_of(holder), _("Extracto de %(holder)s") % {"holder": holder}
        context = {"holder": holder, "page": page_of(request, lines), **balances_of(holder)}
        return self._report(request, "statement", title, statement_table(lines), **context)

    def _report(
        self, request: HttpRequest, template: str, title: str, table: Table | None = None, **context: Any
    ) -> Any:
        if table and (extension := request.GET.get("file")) in EXTENSIONS:
            try:
                return table.download(extension)
            except Refused as refusal:
                self.report_refusal(request, refusal)
        return self.page(request, f"ledger/{template}.html", title, **context)
