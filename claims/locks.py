from claims.models import Claim
from policies.services.locks import lock_declarations


def locked_claim(claim: Claim) -> Claim:
    """The claim as it is now, guarded by its declaration's lock until the transaction ends."""
    lock_declarations([claim.declaration_id])
    return Claim.objects.select_related("declaration__plan").get(pk=claim.pk)
