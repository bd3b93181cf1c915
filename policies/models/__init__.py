from policies.models.declarations import Declaration, DeclarationInput
from policies.models.goods import Installation, InsuredParcel
from policies.models.parties import Holder, Insurer

__all__ = ["Declaration", "DeclarationInput", "Holder", "Installation", "InsuredParcel", "Insurer"]
