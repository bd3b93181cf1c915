"""Made-up holders and parcels. The same seed gives the same ones."""

from decimal import Decimal
from random import Random

from stdnum import iban
from stdnum.es import ccc, dni

from office.demo.districts import District, Event
from policies.models import Declaration, Holder, InsuredParcel
from tariffs.rulebook.vocabulary import Zone

_FIRST_NAMES = (
    "Montserrat",
    "Josep",
    "Carmen",
    "Andrés",
    "Pilar",
    "Vicent",
    "Núria",
    "Ginés",
    "Amparo",
    "Ramón",
    "Iñaki",
)
_SURNAMES = (
    "Solé",
    "Martínez",
    "Ferrer",
    "Marín",
    "Castán",
    "Alcaraz",
    "Puig",
    "Lahoz",
    "Benavent",
    "Ibáñez",
    "Roca",
    "Muñoz",
)
_STREETS = ("Camino de la Huerta", "Calle Mayor", "Partida del Molino", "Avenida de la Estación")
_NO_SUCH_BANK = "99990001"


def make_iban(serial: int) -> str:
    account = f"{serial:010}"
    national = f"{_NO_SUCH_BANK}{ccc.calc_check_digits(f'{_NO_SUCH_BANK}00{account}')}{account}"
    return f"ES{iban.calc_check_digits(f'ES00{national}')}{national}"


def make_holder(serial: int, dice: Random) -> Holder:
    number = str(99_000_000 - serial)
    return Holder(
        nif=number + dni.calc_check_digit(number),
        name=f"{dice.choice(_FIRST_NAMES)} {' '.join(dice.sample(_SURNAMES, 2))}",
        iban=make_iban(serial),
        address=f"{dice.choice(_STREETS)}, {dice.randint(1, 80)}",
    )


def make_parcels(
    declaration: Declaration, count: int, serial: int, district: District, dice: Random
) -> list[InsuredParcel]:
    # Module P insures each species in a policy of its own.
    crops = (dice.choice(district.crops),) if declaration.module == "P" else district.crops
    polygon, block = serial % 999 + 1, serial // 999 + 1
    until = district.cover_until
    parcels = []
    for number in range(1, count + 1):
        area = Decimal(dice.randint(60, 280)) / 100
        parcels.append(
            InsuredParcel(
                declaration=declaration,
                number=number,
                sigpac=f"{district.province}:{district.municipality}:0:0:{polygon}:{number}:{block}",
                province_id=district.province,
                comarca=district.comarca,
                municipality=district.municipality,
                zone=dice.choice(list(Zone)) if district.plan.startswith("fruit") else "",
                crop=dice.choice(crops),
                area_ha=area,
                insured_kg=round(area * district.kg_per_ha * dice.randint(80, 115) / 100, -1),
                price=Decimal(district.price_cents * dice.randint(85, 120) // 100) / 100,
                cover_until=until and until.replace(year=declaration.plan.harvest_year),
                variety_group=3 if district.plan.startswith("fruit") else None,
                age_years=dice.randint(8, 12),
                trees=int(area * 500),
                irrigated=True,
            )
        )
    return parcels


def expected_kg(parcel: InsuredParcel) -> Decimal:
    """The same at every visit."""
    return round((parcel.insured_kg or Decimal(0)) * Random(parcel.sigpac).randint(90, 104) / 100, -1)


def damage_pct(event: Event, dice: Random) -> Decimal | None:
    """What the event did to one parcel, or None if it missed it."""
    if dice.randrange(100) >= event.reach_pct:
        return None
    low, high = event.damage_pct
    return Decimal(dice.randint(2 * low, 2 * high)) / 2
