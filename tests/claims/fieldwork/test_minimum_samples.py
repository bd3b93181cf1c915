from decimal import Decimal

import pytest

from claims.fieldwork.minimum_samples import minimum_sample
from tariffs.models import Plan
from tariffs.services.rulebooks import current_rulebook

pytestmark = pytest.mark.usefixtures("office")

TONNES = (2, 5, 10, 20, 40, 60, 100)


def sample(plan, crop, purpose, kg=10_000, area_ha=1, training=None):
    book = current_rulebook(Plan.objects.get(code=plan))
    return minimum_sample(book, crop=crop, purpose=purpose, kg=kg, area_ha=area_ha, training=training)


@pytest.mark.parametrize("plan", ["fruit-2018", "fruit-2024"])
@pytest.mark.parametrize(
    ("crop", "purpose", "printed", "supplement"),
    [
        ("pear", "frost", (25, 40, 50, 65, 80, 100, 120), 12),
        ("flat_peach", "frost", (12, 16, 24, 32, 40, 50, 60), 6),
        ("plum", "final", (100, 150, 250, 300, 360, 450, 600), 45),
        ("apple", "final", (80, 120, 200, 240, 320, 400, 550), 45),
        ("peach", "estimate", (3, 6, 8, 10, 12, 14, 16), 1),
    ],
)
def test_each_band_of_the_fruit_norm_includes_its_upper_edge(plan, crop, purpose, printed, supplement):
    sizes = (*printed, printed[-1] + supplement)
    for band, tonnes in enumerate(TONNES):
        assert sample(plan, crop, purpose, tonnes * 1000).split()[0] == str(sizes[band])
        assert sample(plan, crop, purpose, tonnes * 1000 + Decimal("0.01")).split()[0] == str(sizes[band + 1])


@pytest.mark.parametrize(
    ("crop", "purpose", "kg", "words"),
    [
        ("peach", "final", 0, "80 frutos de 1 árbol"),
        ("peach", "final", 20_000, "240 frutos de 3 árboles"),
        ("peach", "final", 110_000, "595 frutos de 6 árboles"),
        ("peach", "final", 110_001, "640 frutos de 6 árboles"),
        ("apple", "frost", 5000, "40 corimbos de 3 árboles"),
        ("apricot", "frost", 60_001, "60 ramos de 8 árboles"),
        ("pear", "estimate", 40_000, "12 árboles"),
    ],
)
def test_a_fruit_sample_names_its_unit_and_its_trees(crop, purpose, kg, words):
    assert sample("fruit-2024", crop, purpose, kg) == words


@pytest.mark.parametrize(
    ("training", "area", "vines"),
    [
        ("pergola", "0.3", 5),
        ("pergola", "1", 5),
        ("pergola", "1.01", 7),
        ("pergola", "3", 9),
        ("trellis", "1", 15),
        ("trellis", "2", 20),
    ],
)
def test_a_grape_sample_grows_with_each_hectare_past_the_first(training, area, vines):
    assert (
        sample("grape-2022", "table_grape", "final", area_ha=Decimal(area), training=training)
        == f"{vines} cepas"
    )


@pytest.mark.parametrize(
    ("plan", "crop", "training"),
    [
        ("nuts-2021", "almond", None),
        ("persimmon-2012", "persimmon", None),
        ("grape-2022", "table_grape", "bush"),
        ("grape-2022", "table_grape", ""),
    ],
)
def test_no_sample_is_asked_for_without_a_norm(plan, crop, training):
    assert sample(plan, crop, "final", training=training) == ""
