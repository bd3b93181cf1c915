"""The facts of a declaration and of its parcels, saved or not, as the tariff tables name them."""

from fractions import Fraction
from functools import lru_cache

from policies.models import Declaration, InsuredParcel
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.facts import option_fact
from tariffs.rulebook.rows import Row
from tariffs.rulebook.situation import Situation


@lru_cache(maxsize=64)
def rows_reading(book: Rulebook, fact: str) -> tuple[Row, ...]:
    return tuple(row for table in book.tables.values() for row in table.rows if fact in row.when)


def declaration_situation(book: Rulebook, declaration: Declaration) -> Situation:
    return Situation(
        book,
        module=declaration.module,
        holder_loss=declaration.high_loss_type or 0,
        low_loss=declaration.low_loss,
        has_bonus=declaration.bonus_pct < 0,
        renewal=declaration.renewal,
        contracted_on=declaration.contracted_on,
        collective=declaration.collective_id is not None,
        priority_holder=declaration.priority_holder,
        **{option_fact(option): choice for option, choice in declaration.options.items()},
    )


def parcel_situation(declaration: Situation, parcel: InsuredParcel) -> Situation:
    return declaration.given(
        province=parcel.province_id,
        comarca=parcel.comarca,
        municipality=parcel.municipality,
        zone=parcel.zone or None,
        crop=parcel.crop,
        variety=parcel.variety or None,
        variety_group=parcel.variety_group,
        extra_early=parcel.extra_early,
        destination=parcel.destination,
        seedlings=parcel.seedlings is not None,
        irrigated=parcel.irrigated,
        bagged=parcel.bagged,
        under_net=parcel.under_net,
        gibberellic=parcel.gibberellic,
        training=parcel.training or None,
        age=parcel.age_years,
        price_class=parcel.price_class,
        pollinators=parcel.has_pollinators,
        hives=parcel.hives,
        altitude=parcel.altitude_m,
        cover_until=parcel.cover_until,
        parcel_loss=parcel.high_loss_type or 0,
        rain_cap=Fraction(parcel.rain_cap_pct) if parcel.rain_cap_pct else 0,
    )
