"""The plan's rows that can apply to one parcel, with only their conditions on what the adjuster types."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from claims.engine.samples import FruitSample
from claims.engine.situations import earliest_date
from claims.fieldwork.damage_inputs import Method, concerns
from claims.fieldwork.minimum_samples import sample_in_words
from claims.fieldwork.sections import Entry
from tariffs.rulebook.conditions import Condition, Range, named_values
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.tables.sampling import SampleUnit
from tariffs.rulebook.texts import plan_text
from tariffs.rulebook.vocabulary import BunchPhase, GrowthStage, Work, WorkDeduction

_PRICES = ("max_price_with", "max_price_without")
_WORK_NEEDS = {
    WorkDeduction.PRICE_DIFFERENCE: _PRICES,
    WorkDeduction.PRICE_RATIO: _PRICES,
    WorkDeduction.WHOLE_COST: ("cost",),
    WorkDeduction.LOST_SHARE_OF_COST: ("cost",),
}
_COUNTED_BY = {SampleUnit.FRUITS: Method.FRUIT, SampleUnit.VINES: Method.BUNCHES}


def measure_tables(loss: Situation) -> Entry:
    veraison = earliest_date(loss, GrowthStage.VERAISON)
    is_early = veraison and loss["loss_date"] < veraison
    phases = _narrowed(loss, "bunch_tables", "phase")
    asked = ("harvested_on",) if loss["variety_group"] else ("harvested_on", "variety_group")
    return {
        "usualSample": FruitSample.table,
        "fruit_samples": _narrowed(
            loss, "fruit_samples", "sample", more=lambda row: {"name": plan_text(row["name"])}
        ),
        "bunch_tables": phases,
        "earlyPhases": {BunchPhase.AFTER_VERAISON: veraison if is_early else None},
        "curves": {row["curve"]: _curve(loss, row["curve"]) for row in phases["rows"] if row["curve"]},
        "berry_factors": _narrowed(loss, "berry_factors", "berries"),
        "tree_losses": _narrowed(loss, "tree_losses", "dead_pct", "spread", "uprooted"),
        "next_crop": None if loss["seedlings"] else _narrowed(loss, "next_crop", *asked),
    }


def variety_words(parcel: Situation) -> list[str]:
    """Those that, in a variety learnt in the field, could change the parcel's rows."""
    rows = [row for row in parcel.book["implied_traits"].rows if concerns(row, crop=parcel["crop"])]
    words = {word for row in rows for word in named_values(row.when.get("variety_word", frozenset()))}
    return [] if parcel["variety"] else sorted(words)


def work_table(parcel: Situation) -> Entry:
    typed = ("work", "done", "needless", "loss_before_work", "hail_before_work", "quantity_pct")
    return _narrowed(parcel, "undone_work", *typed) | {"needs": _WORK_NEEDS}


def sample_table(parcel: Situation) -> Entry:
    def more(row: Row) -> Entry:
        return {"wording": sample_in_words("%(units)s", row), "method": _COUNTED_BY.get(row["unit"])}

    return _narrowed(parcel, "minimum_samples", "kg", more=more)


def early_rule(parcel: Situation) -> Entry | None:
    if not (rule := parcel.search("early_losses")):
        return None
    until = {stage: earliest_date(parcel, stage) or "" for stage in rule["until"]}
    return {"until": until, "always": list(rule["always"] or ())}


def _curve(loss: Situation, curve: str) -> Entry:
    rows = loss.book["bunch_curves"].branches.get(curve, ())
    points = {point for row in rows for point in named_values(row.when.get("quantity_pct", frozenset()))}
    return _narrowed(loss.given(curve=curve), "bunch_curves", "quantity_pct") | {"points": sorted(points)}


def _narrowed(
    known: Situation, name: str, *typed: str, more: Callable[[Row], Entry] = lambda row: {}
) -> Entry:
    table = known.book[name]
    rows = [
        row
        for row in table.rows
        if all(fact in typed or known[fact] in condition for fact, condition in row.when.items())
    ]
    return {
        "rows": [
            {
                "when": {fact: _condition(row.when[fact]) for fact in typed if fact in row.when},
                **row.values,
                **more(row),
            }
            for row in sorted(rows, key=lambda row: row.specificity, reverse=True)
        ],
        "gap": str(table.gap(known | {fact: f"%({fact})s" for fact in typed})),
        "words": {"true": _("sí"), "false": _("no"), **dict(BunchPhase.choices()), **dict(Work.choices())},
    }


def _condition(condition: Condition) -> Entry:
    return {"range": condition.comparisons} if isinstance(condition, Range) else {"among": sorted(condition)}
