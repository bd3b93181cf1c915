"""Made-up holders, policies and parcels. The same seed gives the same ones."""

from decimal import Decimal
from random import Random

from stdnum import iban
from stdnum.es import ccc, dni

from config.demo.districts import District, Event
from policies.models import Declaration, Holder, InsuredParcel
from tariffs.models import Plan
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


def make_holder(serial: int, dice: Random) -> Holder:
    number, account = str(99_000_000 - serial), f"{serial:010}"
    national = f"{_NO_SUCH_BANK}{ccc.calc_check_digits(f'{_NO_SUCH_BANK}00{account}')}{account}"
    return Holder(
        nif=number + dni.calc_check_digit(number),
        name=f"{dice.choice(_FIRST_NAMES)} {' '.join(dice.sample(_SURNAMES, 2))}",
        iban=f"ES{iban.calc_check_digits(f'ES00{national}')}{national}",
        address=f"{dice.choice(_STREETS)}, {dice.randint(1, 80)}",
    )


def make_declaration(
    number: str, holder: Holder, plan: Plan, district: District, dice: Random
) -> Declaration:
    module, options = dice.choice(district.covers)
    return Declaration(
        number=number,
        holder=holder,
        plan=plan,
        module=module,
        options=options,
        state=Declaration.State.IN_FORCE,
        cover_from=district.cover_from,
    )


def make_parcels(
    declaration: Declaration, count: int, serial: int, district: District, dice: Random
) -> list[InsuredParcel]:
    # Module P insures each species in a policy of its own.
    crops = (dice.choice(district.crops),) if declaration.module == "P" else district.crops
    polygon, block = serial % 999 + 1, serial // 999 + 1
    parcels = []
    for number in range(1, count + 1):
        area = Decimal(dice.randint(60, 650)) / 100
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
                cover_until=district.cover_until,
            )
        )
    return parcels


def expected_kg(parcel: InsuredParcel, dice: Random) -> Decimal:
    return round(parcel.insured_kg * dice.randint(88, 112) / 100, -1)


def damage_pct(event: Event, dice: Random) -> Decimal | None:
    """What the event did to one parcel, or None if it missed it."""
    if dice.randrange(100) >= event.reach_pct:
        return None
    low, high = event.damage_pct
    return Decimal(dice.randint(2 * low, 2 * high)) / 2
