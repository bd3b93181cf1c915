import pytest
from django.utils import translation

from policies.services.proposals import proposal_from
from policies.underwriting.objections import settling_objections
from tariffs.rulebook.book import Rulebook
from tariffs.rulebook.eligibility import parcel_problems
from tariffs.rulebook.rows import StoredRow
from tariffs.rulebook.texts import citation
from tariffs.services.rulebooks import current_rulebook, stored_rows
from tests.support.records import make_declaration, make_parcel


@pytest.fixture(autouse=True, params=["es", "ca", "en"])
def language(request, office):
    with translation.override(request.param):
        yield request.param


def proposal(declaration, *more_rows):
    book = current_rulebook(declaration.plan)
    if more_rows:
        book = Rulebook(book.plan, (*stored_rows(declaration.plan.current_version()), *more_rows))
    return proposal_from(book, declaration, [(parcel, []) for parcel in declaration.parcels.all()])


def blocking(proposal):
    return [(item.message, item.clause) for item in settling_objections(proposal) if item.blocks]


def test_a_bar_gives_its_clause_apart_from_its_words(language):
    make_parcel(declaration := make_declaration(module="PM"))
    [message] = [words for words, clause in blocking(proposal(declaration)) if clause == citation("6ª")]
    assert "(" not in message
    assert (message == "El módulo PM es solo para parcelas de Murcia.") == (language == "es")


def test_a_missing_end_of_cover_is_worded_in_the_readers_language(language):
    make_parcel(declaration := make_declaration("grape-2022"), crop="table_grape")
    grapes = proposal(declaration)
    words = {
        "es": "Falta el final de garantías elegido.",
        "ca": "Falta el final de garanties triat.",
        "en": "The chosen end of cover is missing.",
    }
    assert (words[language], grapes.parcels[0].facts.find("end_dates").citation) in blocking(grapes)


@pytest.mark.parametrize(
    ("reason", "clause"),
    [("No se admite", "Circular, letra b)"), ("No se admite (por ahora)\nConsulte", "Circular (a (bis))")],
)
def test_brackets_in_a_clause_or_a_reason_change_neither(reason, clause):
    make_parcel(declaration := make_declaration())
    barred = proposal(declaration, StoredRow("bars", {"bar": "own", "reason": reason}, clause, "printed"))
    assert blocking(barred) == [(f"{reason}.", clause)]
    assert [item.message for item in parcel_problems(barred.parcels[0].facts)] == [f"{reason} ({clause})"]
