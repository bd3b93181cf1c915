"""Checking that each advance still follows from its own case and tariff version."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from claims.engine import ENGINE_VERSION, read_case, settle
from claims.models import Advance
from claims.settlements.advance_ceiling import by_parcel
from claims.settlements.verification import Cause, Finding
from common import formats
from common.problems import Refused
from tariffs.services.rulebooks import rulebook_of


def verify_advances() -> Iterator[Finding]:
    for advance in Advance.objects.select_related("version").order_by("number").iterator(20):
        try:
            fresh = by_parcel(settle(rulebook_of(advance.version), read_case(advance.case)))
        except Refused as refusal:
            detail = _("no se puede recalcular: %(cause)s") % {"cause": "; ".join(map(str, refusal.problems))}
        else:
            if fresh == advance.appraised:
                continue
            detail = _("%(what)s: consta %(stored)s y resulta %(expected)s") % {
                "what": _("ya tasado por parcela"),
                "stored": formats.euros(advance.appraised),
                "expected": formats.euros(fresh),
            }
        cause = Cause.ALTERED if advance.engine_version == ENGINE_VERSION else Cause.OTHER_ENGINE
        yield Finding(cause, advance.reference, detail)
