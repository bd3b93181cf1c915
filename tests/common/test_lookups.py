import pytest

from common.lookups import Among
from parcels.models import Province


@pytest.mark.parametrize(
    ("ids", "found"), [([], []), ([50, 25, 25], [25, 50]), (range(52, 100_000), [52]), ([10**18], [])]
)
def test_among_takes_any_number_of_ids(office, ids, found):
    assert sorted(Province.objects.filter(Among("pk", ids)).values_list("pk", flat=True)) == found
