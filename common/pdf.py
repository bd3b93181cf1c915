"""HTML to PDF."""

from typing import Any

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string

STYLESHEETS = ("pedrisco/document.css", "pedrisco/print.css")


def render_pdf(template: str, context: dict[str, Any]) -> bytes:
    # Imported here: it takes a second, and needs Pango, which most commands do without.
    from weasyprint import CSS, HTML
    from weasyprint.urls import URLFetcher

    # Styles are handed over as files and images are inline, so the HTML may fetch nothing.
    fetcher = URLFetcher(allowed_protocols=("data",))
    stylesheets = [CSS(filename=finders.find(name), url_fetcher=fetcher) for name in STYLESHEETS]
    html = HTML(string=render_to_string(template, context), url_fetcher=fetcher)
    return html.write_pdf(stylesheets=stylesheets)
