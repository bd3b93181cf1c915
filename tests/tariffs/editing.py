"""What the editor's tests share: changing rows, and posting a page's form as a browser would."""

from dataclasses import replace
from html.parser import HTMLParser

from django.urls import reverse

from tariffs.models import Plan
from tariffs.rulebook.rows import StoredRow
from tariffs.services.drafts import replace_table, start_draft, table_rows
from tariffs.services.publication import publish
from tariffs.services.rulebooks import rows_digest, stored_rows
from tariffs.shipped import shipped_plans

PLANS = list(shipped_plans())
HAIL_TERMS = {"stage": "hail", "hail_option": "damage-10"}


def shipped(plan="fruit-2024"):
    return list(shipped_plans()[plan].rows)


def new_row(table, **cells):
    return StoredRow(table, cells, "Anexo X", "printed")


def find(rows, table, **cells):
    return next(row for row in rows if row.table == table and cells.items() <= row.cells.items())


def without(rows, table, **cells):
    gone = find(rows, table, **cells)
    return [row for row in rows if row is not gone]


def changed(rows, table, where, **cells):
    old = find(rows, table, **where)
    return [replace(row, cells={**row.cells, **cells}) if row is old else row for row in rows]


def draft_of(plan="fruit-2024"):
    return start_draft(plan=Plan.objects.get(code=plan))


def edit(draft, by=None, table="terms", where=HAIL_TERMS, **cells):
    rows = table_rows(draft, table)
    edited = changed(rows, table, where, **cells)
    return replace_table(version=draft, table=table, rows=edited, seen=rows_digest(rows), by=by)


def publish_as_seen(draft, by, **options):
    return publish(version=draft, by=by, seen=rows_digest(stored_rows(draft)), **options)


def version_url(page, version, *args):
    return reverse(f"admin:tariffs_planversion_{page}", args=[version.pk, *args])


class _Inputs(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.textarea = {}, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "input" and "name" in attrs and (attrs.get("type") != "checkbox" or "checked" in attrs):
            self.values[attrs["name"]] = attrs.get("value") or ""
        self.textarea = attrs["name"] if tag == "textarea" else None

    def handle_data(self, data):
        if self.textarea:
            self.values[self.textarea], self.textarea = data, None


def inputs_of(response):
    parser = _Inputs()
    parser.feed(response.text)
    return parser.values
