import pytest

from common.lookups import Among, AmongTexts, ids_of
from parcels.models import Province


@pytest.mark.parametrize(
    ("ids", "found"), [([], []), ([50, 25, 25], [25, 50]), (range(52, 100_000), [52]), ([10**18, 10**30], [])]
)
def test_among_takes_any_number_of_ids(office, ids, found):
    assert sorted(Province.objects.filter(Among("pk", ids)).values_list("pk", flat=True)) == found


@pytest.mark.parametrize(("start", "found"), [("Z", ["Zamora", "Zaragoza"]), ("Q", [])])
def test_the_ids_of_a_query_select_its_records(office, start, found):
    ids = ids_of(Province.objects.filter(name__startswith=start))
    assert sorted(province.name for province in Province.objects.filter(Among("pk", ids))) == found


def test_texts_stay_texts_whatever_signs_they_hold(office):
    sought = ["Ávila", 'Lleida"]', "Teruel') OR 1=1 --", "{Huesca}", "%s", "\\"]
    assert [province.name for province in Province.objects.filter(AmongTexts("name", sought))] == ["Ávila"]
