"""The SIGPAC reference of a recinto, in every form in which it is written."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import Self

from stdnum.es import referenciacatastral

from common.problems import Problem, Refused
from common.translation import gettext as _
from common.translation import gettext_noop

_PARTS = (
    ("province", gettext_noop("provincia"), 1, 52),
    ("municipality", gettext_noop("municipio"), 1, 999),
    ("aggregate", gettext_noop("agregado"), 0, 999),
    ("zone", gettext_noop("zona"), 0, 99),
    ("polygon", gettext_noop("polígono"), 1, 999),
    ("parcel", gettext_noop("parcela"), 1, 99_999),
    ("recinto", gettext_noop("recinto"), 1, 99_999),
)
_numbers_of = attrgetter(*(name for name, *_rest in _PARTS))
_AS_STORED = re.compile(r"[0-9]{1,5}(?::[0-9]{1,5}){5,6}")
_SEPARATED = re.compile(r"[0-9]{1,9}(?: ?[:/,-] ?[0-9]{1,9}){4,6}")
_PACKED = re.compile(r"(\d{2})(\d{3})(\d{3})(\d{2})(\d{3})(\d{5})(\d{5})", re.ASCII)
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+)? ?E\+?[0-9]{2}", re.IGNORECASE)
_RUSTIC_CADASTRAL = re.compile(r"(\d{2})(\d{3})[A-Z](\d{3})(\d{5})\d{4}[A-Z]{2}", re.ASCII)

# Above this the Cadastre numbers its own offices, not provinces: its 51 is Cartagena, not Ceuta.
_LAST_CADASTRAL_PROVINCE = 50


@dataclass(frozen=True, slots=True)
class SigpacReference:
    """The municipality is SIGPAC's code, not INE's. Without a recinto, it names the whole parcel."""

    province: int
    municipality: int
    aggregate: int
    zone: int
    polygon: int
    parcel: int
    recinto: int | None = None

    def __post_init__(self) -> None:
        for number, (_name, _label, low, high) in zip(_numbers_of(self), _PARTS, strict=True):
            if number is not None and not low <= number <= high:
                raise Refused(self._problems())

    def __str__(self) -> str:
        parcel = (
            f"{self.province}:{self.municipality}:{self.aggregate}:{self.zone}:{self.polygon}:{self.parcel}"
        )
        return parcel if self.recinto is None else f"{parcel}:{self.recinto}"

    @property
    def whole_parcel(self) -> str:
        """The text of the reference without its recinto."""
        return str(self) if self.recinto is None else str(self).rpartition(":")[0]

    def _problems(self) -> list[Problem]:
        return [
            Problem(
                _("El número de %(part)s de la referencia SIGPAC debe estar entre %(low)d y %(high)d.")
                % {"part": _(label), "low": low, "high": high}
            )
            for name, label, low, high in _PARTS
            if (number := getattr(self, name)) is not None and not low <= number <= high
        ]

    @classmethod
    @lru_cache(2**14)
    def parse(cls, text: str) -> Self:
        """Read seven parts, six (no recinto), five (no agregado or zona), 23 digits or a cadastral one."""
        if _AS_STORED.fullmatch(text):
            return cls(*map(int, text.split(":")))
        text = " ".join(text.split())
        if _SEPARATED.fullmatch(text):
            numbers = [int(part) for part in re.findall(r"[0-9]+", text)]
            if len(numbers) == 5:
                numbers[2:2] = [0, 0]
            return cls(*numbers)
        if packed := _PACKED.fullmatch(text):
            return cls(*map(int, packed.groups()))
        if packed := _PACKED.fullmatch(f"0{text}"):
            return cls._from_unpadded(*map(int, packed.groups()))
        if _SCIENTIFIC.fullmatch(text):
            raise Refused(
                _(
                    "La hoja de cálculo ha redondeado la referencia SIGPAC, y sus últimas cifras se han "
                    "perdido. Dé a la columna formato de texto y vuelva a escribirla."
                )
            )
        if cadastral := _RUSTIC_CADASTRAL.fullmatch(referenciacatastral.compact(text)):
            return cls._from_cadastral(cadastral)
        raise Refused(
            _(
                "Escriba la referencia SIGPAC como "
                "provincia:municipio:agregado:zona:polígono:parcela:recinto (22:264:0:0:2:1:1), "
                "sus 23 dígitos o una referencia catastral rústica."
            )
        )

    @classmethod
    def _from_unpadded(cls, province: int, municipality: int, aggregate: int, *rest: int) -> Self:
        """A digit lost further right would push the municipality's last into the agregado's hundreds."""
        if aggregate == 0 or aggregate % 100:
            with suppress(Refused):
                return cls(province, municipality, aggregate, *rest)
        raise Refused(_("A la referencia SIGPAC le falta una cifra. Escriba sus 23 dígitos."))

    @classmethod
    def _from_cadastral(cls, match: re.Match[str]) -> Self:
        if not referenciacatastral.is_valid(match[0]):
            raise Refused(
                _("Las letras de control de la referencia catastral no cuadran. Revise sus 20 caracteres.")
            )
        province, municipality, polygon, parcel = map(int, match.groups())
        if province > _LAST_CADASTRAL_PROVINCE:
            raise Refused(
                _(
                    "Esta referencia catastral no empieza por el código de su provincia. "
                    "Escriba la referencia SIGPAC, como 22:264:0:0:2:1:1."
                )
            )
        return cls(province, municipality, 0, 0, polygon, parcel)
