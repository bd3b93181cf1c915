"""What groups A to D of a fruit count mean, by Orden PRE/1950/2005, and what each loses by the plan."""

from django.utils.translation import gettext as _

from claims.engine.samples import FruitSample
from common import formats
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.texts import plan_text
from tariffs.rulebook.vocabulary import Destination

GROUPS = "ABCD"
# The norm's tables II, IV and VI: the largest lesion of groups B and C in cm². C is at most 3 mm deep in all.
_LESIONS = {
    crop: sizes
    for crops, sizes in (
        (("apple", "pear"), ("0.25", "1")),
        (("peach", "nectarine", "flat_peach", "flat_nectarine"), ("0.2", "0.5")),
        (("apricot", "plum"), ("0.15", "0.5")),
    )
    for crop in crops
}


def group_hints(book: Rulebook, risk: str, crop: str) -> dict[str, str]:
    """By the usual table. Parcels of any destination share a form, so it names those that lose otherwise."""
    rows = {each: _row(book, FruitSample.table, risk, crop, each) for each in Destination}
    hints = {}
    for group, meaning in zip(GROUPS, _meanings(crop), strict=True):
        losses = {each: _loss(row, group) for each, row in rows.items() if row}
        usual = losses.get(Destination.STANDARD)
        sentences = [meaning, _("Pierde el %(loss)s.") % {"loss": usual} if usual else ""]
        sentences += [
            _("Con destino «%(destination)s», el %(loss)s.") % {"destination": each.label, "loss": loss}
            for each, loss in losses.items()
            if loss and loss != usual
        ]
        hints[group] = " ".join(filter(None, sentences))
    return hints


def other_tables_hint(book: Rulebook, risk: str, crop: str) -> str:
    sentences = []
    for code in book["fruit_samples"].branches:
        rows = filter(None, (_row(book, code, risk, crop, each) for each in Destination))
        if code != FruitSample.table and (row := next(rows, None)):
            meanings = dict(zip(GROUPS, _other_meanings(code), strict=False))
            groups = [
                ", ".join(filter(None, (group, meanings.get(group), loss)))
                for group in GROUPS
                if (loss := _loss(row, group))
            ]
            sentences.append(f"{plan_text(row['name'])}: {'; '.join(groups)}.")
    return " ".join(sentences)


def _row(book: Rulebook, table: str, risk: str, crop: str, destination: Destination) -> Row | None:
    return Situation(book, risk=risk, crop=crop, destination=destination).search(
        "fruit_samples", sample=table
    )


def _loss(row: Row, group: str) -> str:
    loss = row[f"group_{group.lower()}"]
    return "" if loss is None else formats.percent(loss)


def _meanings(crop: str) -> list[str]:
    if crop in _LESIONS:
        slight, medium = ({"size": formats.number(size)} for size in _LESIONS[crop])
        between = [
            _("Lesiones de hasta %(size)s cm².") % slight,
            _("Lesiones de hasta %(size)s cm² y 3 mm de profundidad.") % medium,
        ]
    else:
        between = [_("Lesiones leves."), _("Lesiones medianas y poco profundas.")]
    return [_("Fruto sin lesiones que lo deprecien."), *between, _("Lesiones mayores o más profundas.")]


def _other_meanings(table: str) -> list[str]:
    return {
        "industrial_pear": [_("hasta 2 mm de profundidad"), _("de 2 a 5 mm"), _("más de 5 mm")],
        "split_stone": [
            _("sin síntomas"),
            _("algo deformado o seco"),
            _("muy deformado o seco, o invendible"),
        ],
    }.get(table, [])
