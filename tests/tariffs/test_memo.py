import pytest

from common.problems import Refused
from tariffs.rulebook import memo
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.memo import remembered
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.situation import Situation

ROWS = (
    StoredRow("comarca_levels", {"province": "25", "level": "3"}, "Anexo II", "assumed"),
    StoredRow("comarca_levels", {"province": "50", "level": "3"}, "Anexo II", "printed"),
    StoredRow("farm_deductibles", {"level": "3", "pct": "25"}, "Anexo I", "printed"),
    StoredRow("frost_deductibles", {"crop": "pear", "pct": "30"}, "Anexo I", "printed"),
    StoredRow("frost_deductibles", {"crop": "plum", "pct": "20"}, "Anexo I", "printed"),
    StoredRow("frost_deductibles", {"crop": "plum", "zone": "I", "pct": "15"}, "Anexo I", "printed"),
)


@pytest.fixture
def book():
    return Rulebook("test", ROWS)


@pytest.fixture
def pct_in():
    """A remembered look-up, which counts in `worked` the times that it really ran."""

    @remembered
    def look_up(situation, table):
        look_up.worked += 1
        return situation.find(table)["pct"]

    look_up.worked = 0
    return look_up


def test_a_fact_that_was_not_read_does_not_make_it_work_again(book, pct_in):
    found = [
        pct_in(Situation(book, crop="pear", irrigated=flag), "frost_deductibles") for flag in (True, False)
    ]
    assert (found, pct_in.worked) == ([30, 30], 1)


def test_a_fact_that_only_a_later_situation_needs_still_tells_results_apart(book, pct_in):
    asked = [("pear", "I"), ("plum", "I"), ("plum", "II"), ("pear", "II"), ("plum", "I")]
    found = [pct_in(Situation(book, crop=crop, zone=zone), "frost_deductibles") for crop, zone in asked]
    assert found == [30, 15, 20, 30, 15]


def test_each_rulebook_has_its_own_results(book, pct_in):
    corrected = Rulebook(
        "test", [StoredRow("frost_deductibles", {"crop": "pear", "pct": "5"}, "I", "printed")]
    )
    found = [pct_in(Situation(either, crop="pear"), "frost_deductibles") for either in (book, corrected)]
    assert found == [30, 5]


def test_a_remembered_result_rests_on_the_unofficial_rows_of_its_own_facts(book, pct_in):
    first, elsewhere, again = (Situation(book, province=province) for province in (25, 50, 25))
    assert [pct_in(situation, "farm_deductibles") for situation in (first, elsewhere, again)] == [25] * 3
    assert pct_in.worked == 2
    assert first.unofficial == again.unofficial == {book["comarca_levels"].rows[0]}
    assert elsewhere.unofficial == set()


def test_a_refusal_is_not_remembered_and_names_facts_that_were_never_read(book, pct_in):
    for province in (25, 50):
        with pytest.raises(Refused, match=f"Provincia = {province}"):
            pct_in(Situation(book, crop="fig", province=province), "frost_deductibles")


def test_a_full_memory_starts_afresh(book, monkeypatch):
    monkeypatch.setattr(memo, "MOST_RESULTS", 3)
    doubled = remembered(lambda situation, number: 2 * number)
    assert [doubled(Situation(book), number) for number in range(10)] == list(range(0, 20, 2))
    assert len(book.memory) <= 3


@pytest.mark.parametrize(
    "read",
    [
        lambda situation: situation.get("crop"),
        lambda situation: "crop" in situation,
        lambda situation: situation.pop("crop", None),
        lambda situation: situation.setdefault("crop"),
        lambda situation: situation.keys(),
        lambda situation: situation.values(),
        lambda situation: situation.items(),
        lambda situation: situation.copy(),
        lambda situation: situation.given(zone="I"),
        lambda situation: situation | {},
        lambda situation: {} | situation,
        lambda situation: {**situation},
        lambda situation: situation == {"crop": "pear"},
        dict,
        list,
        reversed,
        len,
        bool,
    ],
)
def test_reading_facts_in_a_way_that_cannot_be_watched_is_an_error(book, read):
    with pytest.raises(TypeError, match="find and search alone"):
        remembered(read)(Situation(book, crop="pear"))
    assert not book.memory


def test_a_tie_is_still_refused_with_its_facts(pct_in):
    rival = StoredRow("frost_deductibles", {"crop": "pear", "province": "25", "pct": "10"}, "I", "printed")
    other = StoredRow("frost_deductibles", {"crop": "pear", "province": "25 50", "pct": "5"}, "I", "printed")
    situation = Situation(Rulebook("test", (rival, other)), crop="pear", province=25)
    with pytest.raises(Refused, match=r"empatan para .*Provincia = 25"):
        pct_in(situation, "frost_deductibles")
