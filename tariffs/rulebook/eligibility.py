"""What a plan lets a declaration hold: its codes, its choices, one class of crops."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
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


@dataclass(frozen=True, slots=True)
class Obstacle:
    """Something that the plan does not allow, with its clause apart from the words."""

    reason: str
    clause: str = ""
    field: str = ""
    value: str = ""

    def as_problem(self) -> Problem:
        message = f"{self.reason} ({self.clause})" if self.clause else self.reason
        return Problem(message, field=self.field, value=self.value)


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
    return [obstacle.as_problem() for obstacle in choice_obstacles(parcels, complementary=complementary)]


def parcel_problems(parcel: Situation) -> Iterator[Problem]:
    return map(Obstacle.as_problem, parcel_obstacles(parcel))


def end_date_objections(parcel: Situation) -> Iterator[Problem]:
    return map(Obstacle.as_problem, end_date_obstacles(parcel))


def choice_obstacles(parcels: Sequence[Situation], *, complementary: bool) -> list[Obstacle]:
    """Those of a whole declaration. Each `field` is an option's code, `crop` or `complementary_from`."""
    by_crop = list({parcel["crop"]: parcel for parcel in parcels}.values())
    if not all(map(_has_its_choices, by_crop)):
        return list(dict.fromkeys(obstacle for crop in by_crop for obstacle in _option_obstacles(crop)))
    obstacles = []
    classes = [crop.find("classes") for crop in by_crop]
    if len({row["crop_class"] for row in classes}) > 1:
        names = by_crop[0].book.names("crops")
        message = _("son cultivos de clases distintas, que van en pólizas distintas")
        crops = ", ".join(names[crop["crop"]] for crop in by_crop)
        obstacles.append(Obstacle(message, classes[0].citation, field="crop", value=crops))
    if complementary and not all(row["complementary"] for row in classes):
        message = _("este módulo y cultivo no admiten seguro complementario")
        obstacles.append(Obstacle(message, classes[0].citation, field="complementary_from"))
    return obstacles


@remembered
def _has_its_choices(situation: Situation) -> bool:
    return not list(_option_obstacles(situation))


def _option_obstacles(situation: Situation) -> Iterator[Obstacle]:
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
        yield Obstacle(message % words, field=option.value, value=choice or "")


@remembered
def is_admissible(parcel: Situation) -> bool:
    """Quicker than `parcel_obstacles`, whose words depend on the reader and cannot be remembered."""
    return not list(parcel_obstacles(parcel))


def parcel_obstacles(parcel: Situation) -> Iterator[Obstacle]:
    """What keeps one parcel from being settled."""
    for bar in parcel.book["bars"].branches:
        row = parcel.search("bars", bar=bar)
        if row and row["reason"]:
            yield Obstacle(plan_text(row["reason"]), row.citation)
    # Seedlings have no production, whose end is the one that is chosen.
    lacks_end = not (parcel["cover_until"] or parcel["seedlings"])
    if lacks_end and EndOfCover.CHOSEN in (ends := parcel.find("end_dates"))["ends"]:
        yield Obstacle(_("falta el final de garantías elegido"), ends.citation, field="cover_until")
    if parcel["rain_cap"] and not parcel.search("caps", risk="rain"):
        yield Obstacle(
            _("el plan no tiene este límite por lluvia"), field="rain_cap_pct", value=str(parcel["rain_cap"])
        )


def end_date_obstacles(parcel: Situation) -> Iterator[Obstacle]:
    """An end of cover that the annex does not offer. A policy in force is still settled with it."""
    row = parcel.search("end_choices")
    if row and parcel["cover_until"] and parcel["cover_until"] not in row["dates"]:
        message = _("los finales de garantías elegibles son: %(dates)s")
        words = {"dates": ", ".join(map(formats.day, row["dates"]))}
        yield Obstacle(
            message % words, row.citation, field="cover_until", value=formats.day(parcel["cover_until"])
        )
