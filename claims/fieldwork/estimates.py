"""What a policy would be paid with an acta's figures, in words for the field."""

from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from claims.cases.stored import case_of
from claims.doubts.in_case import doubts_in_case
from claims.doubts.in_case.trial import Trial
from claims.engine import read_case
from claims.engine.answer import Line
from claims.fieldwork.sections import Entry
from claims.fieldwork.visit import Visit
from claims.models.claims import AWAITING_APPRAISAL
from claims.notices.progress import pending_parcels
from common import formats
from common.problems import Refused
from tariffs.rulebook.vocabulary import Guarantee


def estimate_of(visit: Visit, *, lacks_earlier_actas: bool) -> Entry:
    """The acta's figures are written, in a transaction that the caller rolls back."""
    if visit.is_immediate:
        return {"text": _("Una inspección inmediata no tasa daños, y por eso no da ningún importe.")}
    try:
        trial = Trial(visit.book, read_case(case_of(visit.declaration)))
    except Refused:
        return {"text": _("No hay importe provisional: la oficina debe corregir antes la póliza.")}
    net = trial.answer.net
    sentences = [
        _("Importe provisional de toda la póliza, con esta acta: %(net)s.") % {"net": formats.euros(net)},
        *(f"{_title(line)}: {formats.euros(line.net)}." for line in trial.answer.lines),
        _("No es una oferta de pago: lo fija la liquidación, cuando la oficina la revisa y la aprueba."),
        *_caveats(visit, trial),
    ]
    if lacks_earlier_actas:
        sentences.append(_("No cuenta las actas anteriores de este teléfono que aún no se han aplicado."))
    return {"text": "\n".join(sentences), "net": str(net)}


def _title(line: Line) -> str:
    if line.farm:
        unit = _("Explotación en la comarca %(comarca)s") % {"comarca": line.unit}
    elif line.guarantee is Guarantee.INSTALLATIONS:
        unit = f"{_('Instalación')} {line.unit}"
    else:
        unit = f"{_('Parcela')} {line.unit}"
    return f"{unit} ({line.guarantee.label.lower()}, {line.group.label.lower()})"


def _caveats(visit: Visit, trial: Trial) -> Iterator[str]:
    declaration = visit.declaration
    others = declaration.claims.filter(state__in=AWAITING_APPRAISAL).exclude(pk=visit.claim.pk)
    if pending_parcels(visit.claim).exists() or others.exists():
        yield _("Puede cambiar, porque quedan parcelas por tasar.")
    if any(line.farm for line in trial.answer.lines):
        yield _("Lo que se paga por explotación depende de la cosecha y los daños de todas sus parcelas.")
    doubts = doubts_in_case(trial, today=timezone.localdate(), comarcas=None)
    for label in dict.fromkeys(doubt.code.label for doubt in doubts):
        yield _("Puede cambiar por este reparo: %(doubt)s.") % {"doubt": label}
    if declaration.settlements.filter(number__isnull=False).exists():
        yield _("Incluye lo que ya se ha aprobado para esta póliza, que no se paga dos veces.")
    yield _("Otro siniestro de la campaña también puede cambiarlo.")
