"""New damages that resemble stored ones which the file omits: they may be the same, with a slip mended."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from claims.doubts.in_case.repeats import DUPLICATE_WITHIN
from claims.models import Claim, Damage, InstallationDamage
from common import formats
from common.importing.intake import Intake
from common.importing.questions import Question, Topic
from common.problems import row_ranges
from common.tables import Row
from tariffs.rulebook.vocabulary import Risk

CORRECTS, IS_ANOTHER = "correct", "add"
RESEMBLING = Topic(
    "resembling",
    gettext_lazy("Daños parecidos a otros ya guardados"),
    {CORRECTS: gettext_lazy("Corrige a aquel"), IS_ANOTHER: gettext_lazy("Es otro siniestro")},
)
DATE_SYSTEMS_APART = 1462
"""The days between the first dates of Excel's two systems, 1900 and 1904."""

StoredDamage = Damage | InstallationDamage


@dataclass
class Likeness:
    """A loss of the file, and the stored claim whose damages its rows resemble."""

    claim: Claim
    rows: list[Row] = field(default_factory=list)
    damages: list[StoredDamage] = field(default_factory=list)

    def ask(self, intake: Intake) -> str:
        """Whether it corrects that claim. Unanswered, it warns."""
        first, old = self.rows[0], self.claim
        risk, day = first["riesgo"], first["fecha_siniestro"]
        words = {
            "policy": first["poliza"],
            "risk": Risk(risk).label.lower(),
            "day": formats.day(day),
            "rows": row_ranges(row.number for row in self.rows),
            "old_risk": Risk(old.risk).label.lower(),
            "old_day": formats.day(old.occurred_on),
            "reference": old.reference,
        }
        text = _(
            "Póliza %(policy)s: el siniestro de %(risk)s del %(day)s (filas %(rows)s) se parece a "
            "%(reference)s, de %(old_risk)s del %(old_day)s, cuyos daños están guardados y el fichero omite."
        )
        answer = intake.ask(Question(RESEMBLING.name, text % words, f"{old.pk}:{risk}:{day}"))
        if not answer:
            outcome = _("Si no indica que lo corrige, se guardan los dos, y queda un reparo.")
            intake.warn(first, "fecha_siniestro", f"{text % words} {outcome}")
        return answer


def likenesses(new: Sequence[tuple[Row, list[StoredDamage]]]) -> list[Likeness]:
    """Each new damage of one loss comes with its parcel's omitted ones, and takes the one it resembles."""
    found: dict[int, Likeness] = {}
    for row, omitted in new:
        if alike := [damage for damage in omitted if _resembles(row, damage)]:
            damage = min(alike, key=lambda it: abs(it.claim.occurred_on - row["fecha_siniestro"]))
            omitted.remove(damage)
            likeness = found.setdefault(damage.claim_id, Likeness(damage.claim))
            likeness.rows.append(row)
            likeness.damages.append(damage)
    return list(found.values())


def _resembles(row: Row, stored: StoredDamage) -> bool:
    day, old_day = row["fecha_siniestro"], stored.claim.occurred_on
    if isinstance(stored, Damage):
        same_size = bool(stored.pct) and stored.pct == row["dano_pct"]
    else:
        costs = {"coste_resto": stored.other_cost, "coste_cubierta": stored.cover_cost}
        same_size = all((row[name] or 0) == cost for name, cost in costs.items())
    if stored.claim.risk != row["riesgo"]:
        return same_size and day == old_day
    return same_size or _is_slip(day, old_day)


def _is_slip(one: date, other: date) -> bool:
    """A few days, the year, day for month, or the date system."""
    apart = abs(one - other)
    return (
        apart <= DUPLICATE_WITHIN
        or apart.days == DATE_SYSTEMS_APART
        or {one.day, one.month} == {other.day, other.month}
    )
