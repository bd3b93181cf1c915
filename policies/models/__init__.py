from policies.models.declarations import Declaration, DeclarationInput
from policies.models.goods import Installation, InsuredParcel
from policies.models.parties import Beneficiary, Collective, Holder, Insurer

__all__ = [
    "Beneficiary",
    "Collective",
    "Declaration",
    "DeclarationInput",
    "Holder",
    "Installation",
    "InsuredParcel",
    "Insurer",
]
