"""Checking that approved settlements, published tariffs and kept PDFs are still what they were."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from itertools import zip_longest
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from claims.engine import ENGINE_VERSION, Answer
from claims.models import Inspection, Settlement
from claims.settlements.recomputation import recompute, stored_answer
from claims.settlements.shares import margin_of, shares_of
from common import formats
from common.fingerprints import digest_of
from common.problems import Refused
from policies.models import Receipt
from tariffs.models import PlanVersion
from tariffs.rulebook.steps import as_json
from tariffs.services.rulebooks import rows_digest, stored_rows

# A cooperative's settlement runs to megabytes, so few are held at a time.
SETTLEMENTS_IN_MEMORY = 20


class Cause(Enum):
    ALTERED = auto()
    MISSING = auto()
    OTHER_ENGINE = auto()
    """Another version of the engine computed it, so a corrected rule may explain the difference."""


@dataclass(frozen=True)
class Finding:
    cause: Cause
    subject: str
    detail: str


def approved_settlements() -> QuerySet[Settlement]:
    return Settlement.objects.filter(number__isnull=False)


def verify() -> Iterator[Finding]:
    """Writes nothing."""
    versions = {}
    in_use = Exists(approved_settlements().filter(version=OuterRef("pk")))
    for version in PlanVersion.objects.filter(Q(state=PlanVersion.State.PUBLISHED) | in_use):
        if rows_digest(stored_rows(version)) == version.digest:
            versions[version.pk] = version
        else:
            detail = _("sus tablas no son las publicadas; liquidaciones que quedan sin recalcular: %(count)d")
            count = approved_settlements().filter(version=version).count()
            yield Finding(Cause.ALTERED, str(version), detail % {"count": count})

    approved = approved_settlements().defer("heading").annotate(corrected_net=F("corrects__net"))
    for settlement in approved.order_by("number").iterator(SETTLEMENTS_IN_MEMORY):
        yield from _amount_due_findings(settlement, settlement.corrected_net or Decimal(0))
        if digest_of(settlement.case) != settlement.case_digest:
            yield Finding(Cause.ALTERED, str(settlement), _("su caso no coincide con su huella"))
        elif settlement.version_id in versions:
            settlement.version = versions[settlement.version_id]
            yield from _answer_findings(settlement)

    for model in (Settlement, Inspection, Receipt):
        yield from _pdf_findings(model)


def _amount_due_findings(settlement: Settlement, corrected_net: Decimal) -> Iterator[Finding]:
    if settlement.amount_due != (due := settlement.net - corrected_net):
        yield Finding(
            Cause.ALTERED, str(settlement), _differs(_("importe a pagar"), settlement.amount_due, due)
        )


def _answer_findings(settlement: Settlement) -> Iterator[Finding]:
    try:
        answer = recompute(settlement)
        details = list(_differences(stored_answer(settlement), as_json(answer)))
        details = details or list(_derived_differences(settlement, answer))
    except Refused as refusal:
        details = [_("no se puede recalcular: %(cause)s") % {"cause": "; ".join(map(str, refusal.problems))}]
    if not details:
        return
    if settlement.engine_version == ENGINE_VERSION:
        yield Finding(Cause.ALTERED, str(settlement), "; ".join(details))
    else:
        engines = _("calculada con el motor %(then)d y recalculada con el %(now)d")
        details.append(engines % {"then": settlement.engine_version, "now": ENGINE_VERSION})
        yield Finding(Cause.OTHER_ENGINE, str(settlement), "; ".join(details))


def _differences(stored: dict[str, Any], fresh: dict[str, Any]) -> Iterator[str]:
    if stored["net"] != fresh["net"]:
        yield _differs(_("indemnización neta"), stored["net"], fresh["net"])
    for number, (was, now) in enumerate(zip_longest(stored["lines"], fresh["lines"]), 1):
        line = _("línea %(number)d") % {"number": number}
        if was is None:
            yield _("%(line)s: falta") % {"line": line}
        elif now is None:
            yield _("%(line)s: sobra") % {"line": line}
        elif was["net"] != now["net"]:
            yield _differs(line, was["net"], now["net"])
        elif was != now:
            yield _("%(line)s: el importe coincide, pero no su explicación") % {"line": line}
    if stored["parcels"] != fresh["parcels"]:
        yield _("el detalle de las parcelas no coincide")
    if stored["assumptions"] != fresh["assumptions"]:
        yield _("las cifras supuestas no coinciden")


def _derived_differences(settlement: Settlement, answer: Answer) -> Iterator[str]:
    """What the season's charts and the review of appraisals are drawn from."""
    stored = settlement.shares.values_list(
        "risk", "occurred_on", "place", "net", "parcels", "damage_millionths"
    )
    fresh = [
        (*loss, Decimal(share.cents).scaleb(-2), share.parcels, share.damage_millionths)
        for loss, share in shares_of(settlement.case, answer).items()
    ]
    if sorted(stored) != sorted(fresh):
        yield _("el reparto entre siniestros no coincide")
    if list(settlement.lines.values_list("margin_pct", flat=True)) != list(map(margin_of, answer.lines)):
        yield _("el margen sobre el mínimo no coincide")


def _differs(what: str, stored: Decimal | str, expected: Decimal | str) -> str:
    amounts = {"stored": formats.euros(stored), "expected": formats.euros(expected)}
    return _("%(what)s: consta %(stored)s y resulta %(expected)s") % (amounts | {"what": what})


def _pdf_findings(model: type[Settlement | Inspection | Receipt]) -> Iterator[Finding]:
    """A PDF is made when it is first asked for, so a record may rightly have none."""
    kept = model.objects.exclude(pdf="", pdf_digest="").only("pdf", "pdf_digest").order_by("pk")
    for record in kept.iterator():
        try:
            with record.pdf.open("rb") as pdf:
                digest = hashlib.file_digest(pdf, "sha256").hexdigest()
        except (OSError, ValueError):
            detail = _("no se puede leer su PDF (%(name)s)")
            yield Finding(Cause.MISSING, str(record), detail % {"name": record.pdf.name})
        else:
            if digest != record.pdf_digest:
                detail = _("su PDF no es el que se emitió (%(name)s)")
                yield Finding(Cause.ALTERED, str(record), detail % {"name": record.pdf.name})
