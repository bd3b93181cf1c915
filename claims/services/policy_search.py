"""One box that finds a policy by whatever the caller has at hand."""

import re
from contextlib import suppress
from dataclasses import replace

from django.db.models import Q, QuerySet

from common.parsing.words import fold
from common.problems import Refused
from parcels.sigpac import SigpacReference
from policies.identifiers import clean_nif
from policies.models import Declaration, InsuredParcel

_SPELLINGS = {
    letters[0]: f"[{letters}{letters.upper()}]"
    for letters in ("aáàä", "eéèë", "iíìï", "oóòö", "uúùü", "nñ", "cç")
}


def find_policies(text: str) -> QuerySet[Declaration]:
    """Policies in force, by number, NIF, SIGPAC reference, or words of the name with or without accents."""
    policies = Declaration.objects.in_force().select_related("holder", "plan")
    if not (text := text.strip()):
        return policies.none()
    found = Q(number__icontains=text) | Q(holder__nif__icontains=text)
    found |= Q(*(Q(holder__name__iregex=_any_spelling(word)) for word in text.split()))
    with suppress(Refused):
        found |= Q(holder__nif=clean_nif(text))
    with suppress(Refused):
        found |= Q(pk__in=_parcels_at(SigpacReference.parse(text)).values("declaration"))
    return policies.filter(found).order_by("-cover_from", "number")


def _any_spelling(word: str) -> str:
    return "".join(_SPELLINGS.get(fold(letter)) or re.escape(letter) for letter in word.strip(","))


def _parcels_at(reference: SigpacReference) -> QuerySet[InsuredParcel]:
    """Either side may name a whole parcel, which takes in its recintos."""
    whole = str(replace(reference, recinto=None))
    recintos = Q(sigpac=str(reference)) if reference.recinto else Q(sigpac__startswith=f"{whole}:")
    return InsuredParcel.objects.filter(Q(sigpac=whole) | recintos)
