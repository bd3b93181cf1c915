"""A declaration as its document prints it, in plain data that a receipt can keep."""

from typing import Any

from parcels.comarcas import ComarcaNames
from policies.models import Declaration, InsuredParcel, Insurer
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.steps import as_json
from tariffs.rulebook.texts import plan_text

_PARCEL_FIELDS = (
    *("number", "sigpac", "comarca", "area_ha", "insured_kg", "requested_kg"),
    *("complementary_kg", "seedlings", "price", "cover_until"),
)


def particulars_of(declaration: Declaration, book: Rulebook) -> dict[str, Any]:
    names = {
        table: book.source_names(table)
        for table in ("modules", "choices", "crops", "varieties", "measures", "installations")
    }
    parcels = declaration.parcels.select_related("province").prefetch_related("installations")
    collective, comarcas = declaration.collective, ComarcaNames()
    return as_json(
        {
            **_copy(declaration, "number", "module", "contracted_on", "in_force_from", "cover_from"),
            "insurer": _copy(Insurer.current(), "name", "nif", "address", "contact", "iban"),
            "holder": _copy(declaration.holder, "name", "nif", "address", "language"),
            "collective": collective and _copy(collective, "name", "nif", "reference"),
            "plan": declaration.plan.name,
            "module_name": names["modules"].get(declaration.module, ""),
            "options": {
                str(option): names["choices"].get(code, code) for option, code in declaration.options.items()
            },
            "parcels": [
                _parcel(parcel, names)
                | {"comarca_name": comarcas.within(parcel.province_id).get(parcel.comarca, "")}
                for parcel in parcels
            ],
        }
    )


def worded_particulars(particulars: dict[str, Any]) -> dict[str, Any]:
    """With the plan's names, which are kept in Spanish, in the reader's language."""
    return particulars | {
        "plan": plan_text(particulars["plan"]),
        "module_name": plan_text(particulars["module_name"]),
        "options": {option: plan_text(name) for option, name in particulars["options"].items()},
        "parcels": [_worded_parcel(parcel) for parcel in particulars["parcels"]],
    }


def _worded_parcel(parcel: dict[str, Any]) -> dict[str, Any]:
    return parcel | {
        "crop": plan_text(parcel["crop"]),
        "measures": [plan_text(name) for name in parcel["measures"]],
        "installations": [item | {"kind": plan_text(item["kind"])} for item in parcel["installations"]],
    }


def _parcel(parcel: InsuredParcel, names: dict[str, dict[str, str]]) -> dict[str, Any]:
    return {
        **_copy(parcel, *_PARCEL_FIELDS),
        "was_adjusted": parcel.requested_kg not in (None, parcel.insured_kg),
        "has_complementary": parcel.complementary_kg > 0,
        "province": parcel.province.name,
        "crop": names["crops"].get(parcel.crop, parcel.crop),
        "variety": names["varieties"].get(parcel.variety, parcel.variety),
        "measures": [names["measures"].get(code, code) for code in parcel.measures],
        "installations": [
            {
                **_copy(item, "number", "capital", "age_years"),
                "kind": names["installations"].get(item.kind, item.kind),
            }
            for item in parcel.installations.all()
        ],
    }


def _copy(record: object, *fields: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in fields}
