"""What a plan lets a declaration hold: its codes, its choices, one class of crops."""

from collections.abc import Iterator, Sequence
from itertools import product

from common import formats
from common.problems import Problem
from common.translation import gettext as _
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.facts import option_fact
from tariffs.rulebook.memo import remembered
from tariffs.rulebook.situation import Situation
from tariffs.rulebook.tables.cover import EndOfCover
from tariffs.rulebook.texts import plan_text
from tariffs.rulebook.vocabulary import Option


def unknown_code(book: Rulebook, table: str, code: str, field: str) -> Iterator[Problem]:
    if code not in book[table].branches:
        message = _("el plan %(plan)s no lo tiene; admite: %(codes)s")
        known = ", ".join(book[table].branches) or _("ninguno")
        yield Problem(message % {"plan": book.plan, "codes": known}, field=field, value=code)


def offered_choices(situation: Situation) -> dict[Option, tuple[str, ...]]:
    """The choices that the situation's module leaves to the holder of its crop."""
    rows = {option: situation.search("options", option=option) for option in Option}
    return {option: row["offered"] for option, row in rows.items() if row}


def offered_covers(book: Rulebook, crop: str) -> Iterator[tuple[str, dict[str, str]]]:
    """Each module, with each combination of the choices that it offers for a crop."""
    for module in book["modules"].branches:
        offered = offered_choices(Situation(book, module=module, crop=crop))
        for choices in product(*offered.values()):
            yield module, dict(zip(map(str, offered), choices, strict=True))


def choice_problems(parcels: Sequence[Situation], *, complementary: bool) -> list[Problem]:
    """Problems of a whole declaration. Each `field` is an option's code, `crop` or `complementary_from`."""
    by_crop = list({parcel["crop"]: parcel for parcel in parcels}.values())
    if not all(map(_has_its_choices, by_crop)):
        return list(dict.fromkeys(problem for crop in by_crop for problem in _option_problems(crop)))
    problems = []
    classes = [crop.find("classes") for crop in by_crop]
    if len({row["crop_class"] for row in classes}) > 1:
        names = by_crop[0].book.names("crops")
        message = _("son cultivos de clases distintas, que van en pólizas distintas (%(clause)s)")
        crops = ", ".join(names[crop["crop"]] for crop in by_crop)
        problems.append(Problem(message % {"clause": classes[0].citation}, field="crop", value=crops))
    if complementary and not all(row["complementary"] for row in classes):
        message = _("este módulo y cultivo no admiten seguro complementario (%(clause)s)")
        problems.append(Problem(message % {"clause": classes[0].citation}, field="complementary_from"))
    return problems


@remembered
def _has_its_choices(situation: Situation) -> bool:
    return not list(_option_problems(situation))


def _option_problems(situation: Situation) -> Iterator[Problem]:
    offered = offered_choices(situation)
    for option in Option:
        choice = situation[option_fact(option)]
        if option in offered and choice not in offered[option]:
            message = _("el módulo %(module)s pide elegir entre: %(choices)s")
        elif option not in offered and choice:
            message = _("el módulo %(module)s no ofrece esta elección para el cultivo; déjela en blanco")
        else:
            continue
        names = situation.book.names("choices")
        choices = ", ".join(f"{names.get(code, code)} ({code})" for code in offered.get(option, ()))
        words = {"module": situation["module"], "choices": choices}
        yield Problem(message % words, field=option.value, value=choice or "")


@remembered
def is_admissible(parcel: Situation) -> bool:
    """Quicker than `parcel_problems`, whose words depend on the reader and cannot be remembered."""
    return not list(parcel_problems(parcel))


def parcel_problems(parcel: Situation) -> Iterator[Problem]:
    """What keeps one parcel from being settled."""
    for bar in parcel.book["bars"].branches:
        row = parcel.search("bars", bar=bar)
        if row and row["reason"]:
            yield Problem(f"{plan_text(row['reason'])} ({row.citation})")
    if not parcel["cover_until"] and EndOfCover.CHOSEN in (ends := parcel.find("end_dates"))["ends"]:
        message = _("falta el final de garantías elegido (%(clause)s)") % {"clause": ends.citation}
        yield Problem(message, field="cover_until")
    if parcel["rain_cap"] and not parcel.search("caps", risk="rain"):
        yield Problem(
            _("el plan no tiene este límite por lluvia"), field="rain_cap_pct", value=str(parcel["rain_cap"])
        )


def end_date_objections(parcel: Situation) -> Iterator[Problem]:
    """An end of cover that the annex does not offer. A policy in force is still settled with it."""
    row = parcel.search("end_choices")
    if row and parcel["cover_until"] and parcel["cover_until"] not in row["dates"]:
        message = _("los finales de garantías elegibles son: %(dates)s (%(clause)s)")
        words = {"dates": ", ".join(map(formats.day, row["dates"])), "clause": row.citation}
        yield Problem(message % words, field="cover_until", value=formats.day(parcel["cover_until"]))
