from collections.abc import Iterator

from parcels.insured import reference_finder
from policies.models import Declaration, InsuredParcel


@reference_finder
def references_of_policies() -> Iterator[str]:
    """Drafts count too: their areas and uses are checked against their recintos."""
    parcels = InsuredParcel.objects.exclude(sigpac="").exclude(declaration__state=Declaration.State.VOID)
    return parcels.order_by().values_list("sigpac", flat=True).iterator()
