from policies.models.account_blocks import AccountBlock
from policies.models.amendments import Amendment
from policies.models.collection import Charge, CollectionEvent, PaymentTerms
from policies.models.debits import Debit, DebitBatch
from policies.models.declarations import Declaration, DeclarationInput
from policies.models.goods import Installation, InsuredParcel
from policies.models.parties import Beneficiary, Collective, Holder, Insurer
from policies.models.receipts import Receipt
from policies.models.seasons import HolderSeason
from policies.models.yields import ParcelSeason, YieldReview

__all__ = [
    "AccountBlock",
    "Amendment",
    "Beneficiary",
    "Charge",
    "CollectionEvent",
    "Collective",
    "Debit",
    "DebitBatch",
    "Declaration",
    "DeclarationInput",
    "Holder",
    "HolderSeason",
    "Installation",
    "InsuredParcel",
    "Insurer",
    "ParcelSeason",
    "PaymentTerms",
    "Receipt",
    "YieldReview",
]
