"""Bringing declarations' live settlements up to date."""

import logging
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from claims.engine import ENGINE_VERSION, Answer, read_case, settle
from claims.engine.answer import as_json
from claims.models import Settlement, SettlementLine
from claims.services.cases import CaseData, cases_of
from claims.services.headings import headings_of
from common.fingerprints import digest_of
from common.jobs.running import LOST_CONNECTION
from common.problems import Refused
from policies.models import Declaration
from tariffs.models import PlanVersion
from tariffs.services.rulebooks import current_versions, rulebook_of

logger = logging.getLogger(__name__)


@dataclass
class Outcome:
    settled: int = 0
    unchanged: int = 0
    failures: dict[int, str] = field(default_factory=dict)
    """The reason, by the declaration's id."""


def answer_for(case: CaseData, version: PlanVersion | None) -> Answer:
    """Whatever goes wrong with one declaration is a refusal of that one alone."""
    if version is None:
        raise Refused(_("Su plan no tiene ninguna versión publicada."))
    try:
        return settle(rulebook_of(version), read_case(case))
    except (Refused, *LOST_CONNECTION):
        raise
    except Exception:
        logger.exception("Policy %s could not be settled", case["id"])
        raise Refused(_("Error inesperado en el cálculo; consta en el registro.")) from None


@transaction.atomic
def settle_declarations(*, ids: Collection[int], run_id: int | None = None) -> Outcome:
    """Safe to repeat: a settlement whose case, tariff and engine are unchanged is left as it is."""
    # Every writer of a declaration's inputs takes this lock too, so no case is read half changed.
    locked = Declaration.objects.select_for_update(no_key=True).filter(pk__in=ids).order_by("pk")
    declarations = list(locked.only("plan", "state", "revision"))
    versions, cases, headings = current_versions(), cases_of(ids), headings_of(ids)
    stored = Settlement.objects.filter(declaration__in=ids, is_live=True).defer(
        "case", "parcels", "assumptions"
    )
    live = {settlement.declaration_id: settlement for settlement in stored}

    outcome = Outcome()
    fresh: list[tuple[Settlement, Answer]] = []
    for declaration in declarations:
        if declaration.state != Declaration.State.IN_FORCE:
            continue
        case, version = cases[declaration.pk], versions.get(declaration.plan_id)
        current = live.get(declaration.pk)
        if current and version and _inputs(current) == (digest_of(case), version.pk, ENGINE_VERSION):
            _refresh(live.pop(declaration.pk), declaration, headings[declaration.pk])
            outcome.unchanged += 1
            continue
        try:
            answer = answer_for(case, version)
        except Refused as refusal:
            outcome.failures[declaration.pk] = str(refusal)
            continue
        settlement = Settlement(
            declaration=declaration,
            declaration_revision=declaration.revision,
            run_id=run_id,
            version=version,
            engine_version=ENGINE_VERSION,
            case=case,
            case_digest=digest_of(case),
            heading=headings[declaration.pk],
            net=answer.net,
            parcels=as_json(answer.parcels),
            assumptions=as_json(answer.assumptions),
            rests_on_assumptions=bool(answer.assumptions),
        )
        fresh.append((settlement, answer))

    # A draft that no longer follows from its inputs goes, even where nothing can take its place.
    outdated = Settlement.objects.filter(pk__in=[settlement.pk for settlement in live.values()])
    outdated.update(is_live=False, state=Settlement.State.REPLACED)
    _store(fresh)
    outcome.settled = len(fresh)
    return outcome


def _inputs(settlement: Settlement) -> tuple[str, int, int]:
    return settlement.case_digest, settlement.version_id, settlement.engine_version


def _refresh(settlement: Settlement, declaration: Declaration, heading: dict[str, Any]) -> None:
    """Follow a change that leaves the sums alone, such as a corrected address."""
    if (settlement.declaration_revision, settlement.heading) != (declaration.revision, heading):
        settlement.declaration_revision, settlement.heading = declaration.revision, heading
        settlement.save(update_fields=["declaration_revision", "heading"])


def _store(fresh: list[tuple[Settlement, Answer]]) -> None:
    Settlement.objects.bulk_create([settlement for settlement, _answer in fresh], batch_size=200)
    lines = (
        SettlementLine(settlement=settlement, position=position, **as_json(line))
        for settlement, answer in fresh
        for position, line in enumerate(answer.lines, 1)
    )
    SettlementLine.objects.bulk_create(lines, batch_size=1000)


def is_stale(settlement: Settlement) -> bool:
    """Whether its inputs or its plan's tables have changed since it was worked out."""
    declaration = settlement.declaration
    version = declaration.plan.current_version()
    case = cases_of([declaration.pk])[declaration.pk]
    return not version or _inputs(settlement) != (digest_of(case), version.pk, ENGINE_VERSION)
