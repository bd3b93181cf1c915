"""The identifiers that a search of policies understands."""

from django.db.models import Q

from common.search import register_identifier
from parcels.models import Recinto
from parcels.search import at_reference
from policies.identifiers import clean_nif
from policies.models import Beneficiary, Collective, Holder, InsuredParcel, ParcelSeason


def with_nif(path: str, text: str) -> Q:
    return Q((path, clean_nif(text)))


def register_identifiers() -> None:
    for party in (Holder, Beneficiary, Collective):
        register_identifier(party, "nif", with_nif, in_words=True)
    for model, name in ((Recinto, "reference"), (InsuredParcel, "sigpac"), (ParcelSeason, "sigpac")):
        register_identifier(model, name, at_reference, in_words=False)
