"""HTML to PDF."""

from typing import Any

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string

STYLESHEETS = ("pedrisco/document.css", "pedrisco/print.css")


def render_pdf(template: str, context: dict[str, Any], *, stylesheets: tuple[str, ...] = ()) -> bytes:
    """`stylesheets` are the document's own, added to those that all share."""
    # Imported here: it takes a second, and needs Pango, which most commands do without.
    from weasyprint import CSS, HTML
    from weasyprint.urls import URLFetcher

    # Styles are handed over as files and images are inline, so the HTML may fetch nothing.
    fetcher = URLFetcher(allowed_protocols=("data",))
    styles = [CSS(filename=finders.find(name), url_fetcher=fetcher) for name in STYLESHEETS + stylesheets]
    html = HTML(string=render_to_string(template, context), url_fetcher=fetcher)
    return html.write_pdf(stylesheets=styles)
