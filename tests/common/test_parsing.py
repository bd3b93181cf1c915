from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from common.parsing.dates import parse_date
from common.parsing.numbers import parse_number, parse_typed_number
from common.parsing.words import fold, parse_flag
from common.problems import Refused

seeded = settings(derandomize=True, deadline=None, database=None)
amounts = st.integers(0, 4).flatmap(lambda places: st.decimals(-(10**12), 10**12, places=places))


@pytest.mark.parametrize(
    ("typed", "plain"),
    [("PRÉSSEC", "pressec"), (" Daños  10.", "danos10"), ("Poli\u0301za", "poliza"), ("Ｓí", "si")],
)
def test_fold_ignores_case_accents_spacing_and_punctuation(typed, plain):
    assert fold(typed) == plain


def test_flags_are_read_in_three_languages():
    assert all(parse_flag(word) for word in ["Sí", "SI", "yes", "TRUE", "Verdadero", "cert", "1", "x"])
    assert not any(parse_flag(word) for word in ["No", "false", "FALSO", "fals", "0"])


@pytest.mark.parametrize("text", ["", "quizá", "2", "-"])
def test_other_words_are_not_flags(text):
    with pytest.raises(Refused, match="«Sí» o «No»"):
        parse_flag(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("40.000", "40000"),
        ("40 000", "40000"),
        ("1\u202f234\u00a0567,5", "1234567.5"),
        ("1.234,56", "1234.56"),
        ("0,50 €", "0.50"),
        ("€ 0,50", "0.50"),
        ("25 %", "25"),
        ("\u221210", "-10"),
        (",5", "0.5"),
        ("1,5E+3", "1500"),
        ("-0", "0"),
    ],
)
def test_spanish_numbers_are_read_exactly(text, expected):
    assert str(parse_number(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "",
        "-",
        "NaN",
        "inf",
        "1e999999",
        "1e400",
        "1e-400",
        "9" * 5000,
        "12.5",
        "1.23.456",
        "0.500",
        "1234.567",
        "1 23",
        "1.000 000",
        "1,2,3",
        "1_000",
        "5²",
        "12 ha",
    ],
    ids=lambda text: text[:12],
)
def test_what_is_not_a_spanish_number_is_refused_with_an_example(text):
    with pytest.raises(Refused, match=r"1\.234,56"):
        parse_number(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("40.000", "40000"), ("0.5", "0.5"), ("12.75", "12.75"), ("0.125", "0.125"), ("12,500", "12.5")],
)
def test_a_typed_dot_is_decimal_only_where_it_cannot_mark_thousands(text, expected):
    assert parse_typed_number(text) == Decimal(expected)


@pytest.mark.parametrize("text", ["1,234.56", "1,234,567", "1.2.3"])
def test_a_typed_number_in_another_notation_is_refused(text):
    with pytest.raises(Refused):
        parse_typed_number(text)


@seeded
@given(amounts, st.sampled_from(["", ".", " ", "\u00a0"]), st.sampled_from(["", " €", "%"]))
def test_a_written_number_reads_back(amount, thousands, unit):
    english = f"{amount:,f}"
    spanish = english.translate({ord(","): thousands, ord("."): ","}) + unit
    assert parse_number(spanish) == parse_typed_number(spanish) == parse_number(english, ".") == amount


@seeded
@given(st.text("0123456789., -€", max_size=10))
def test_a_number_keeps_its_digits_or_is_refused(text):
    try:
        number = parse_number(text)
    except Refused:
        return
    assert number == Decimal(text.translate(str.maketrans(",", ".", ". €")))


@pytest.mark.parametrize(
    "text",
    [
        "07/08/2025",
        "7-8-2025",
        "07.08.25",
        "2025-08-07",
        "2025/08/07",
        "2025-08-07T00:00:00Z",
        "07/08/2025 0:00",
        "7 de agosto de 2025",
        "7 d’agost del 2025",
        "7 Aug 2025",
        "07-ago.-25",
    ],
)
def test_dates_are_day_first_or_iso(text):
    assert parse_date(text) == date(2025, 8, 7)


@pytest.mark.parametrize(
    "text",
    ["", "08/13/2025", "29/02/2025", "07/08", "07/08/0025", "2025-08-07T22:00:00Z", "7 foo 2025", "45876"],
)
def test_impossible_or_partial_dates_are_refused(text):
    with pytest.raises(Refused, match="Escriba"):
        parse_date(text)


@seeded
@given(
    st.dates(date(1900, 1, 1), date(2199, 12, 31)),
    st.sampled_from(["%d/%m/%Y", "%d.%m.%Y", "%Y-%m-%d", "%Y-%m-%d 00:00:00", "%d %B %Y", "%d-%b-%Y"]),
)
def test_a_written_date_reads_back(day, form):
    assert parse_date(day.strftime(form)) == day


@seeded
@given(st.integers(0, 40), st.integers(0, 20), st.integers(1800, 2300))
def test_day_and_month_are_never_swapped(day, month, year):
    try:
        parsed = parse_date(f"{day}/{month}/{year}")
    except Refused:
        return
    assert (parsed.day, parsed.month, parsed.year) == (day, month, year)
