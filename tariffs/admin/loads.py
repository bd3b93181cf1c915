"""What the pages that load a file into a draft share."""

from django.contrib import messages
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext as _

from common.models import Job
from tariffs.services.sheets import Reading

_MOST_WARNINGS = 10


def announce_load(request: HttpRequest, outcome: str, reading: Reading, job: Job) -> None:
    link = _("Ver la carga, o deshacerla")
    messages.success(
        request,
        format_html('{} {} <a href="{}">{}</a>', outcome, reading.summary, job.get_absolute_url(), link),
    )
    for warning in reading.warnings[:_MOST_WARNINGS]:
        messages.warning(request, str(warning))
    if len(reading.warnings) > _MOST_WARNINGS:
        messages.warning(request, _("La página de la carga tiene más avisos."))
