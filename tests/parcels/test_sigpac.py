import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from stdnum.es.referenciacatastral import calc_check_digits

from common.problems import Refused
from parcels.sigpac import SigpacReference

seeded = settings(derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize(
    "text",
    [
        "22:264:0:0:2:1:3",
        "22/264/0/0/2/1/3",
        "22-264-0-0-2-1-3",
        " 22, 264, 0, 0, 002, 1, 3 ",
        "22:264:2:1:3",
        "22264000000020000100003",
    ],
)
def test_every_written_form_names_the_same_recinto(text):
    assert str(SigpacReference.parse(text)) == "22:264:0:0:2:1:3"


def test_the_packed_form_may_have_lost_its_leading_zero():
    assert str(SigpacReference.parse("3105000000020000100003")) == "3:105:0:0:2:1:3"


@pytest.mark.parametrize("text", ["34048A013000120000UQ", "34 048 a 013 00012 0000 uq", "34:48:0:0:13:12"])
def test_a_cadastral_reference_or_six_parts_have_no_recinto(text):
    assert SigpacReference.parse(text) == SigpacReference(34, 48, 0, 0, 13, 12, None)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("53:264:0:0:2:1:1", "provincia .* entre 1 y 52"),
        ("0:264:0:0:2:1:1", "provincia .* entre 1 y 52"),
        ("22:264:0:0:2:1:0", "recinto .* entre 1 y"),
        ("34048A013000120000UA", "letras de control"),
        ("51016A013000120000" + calc_check_digits("51016A013000120000"), "código de su provincia"),
        ("7837301VG8173B0001TT", "rústica"),
        ("22:264:2:1", "Escriba"),
        ("22:264:0:0:2:1:1:1", "Escriba"),
        ("22:264:::2:1:1", "Escriba"),
        ("22:264:0:0:-2:1:1", "Escriba"),
        ("2226400000002000010000", "23 dígitos"),
        ("2226400000020000100003", "le falta una cifra"),
        ("2,2264E+22", "ha redondeado"),
        ("2.2264000000020002e+22", "ha redondeado"),
        ("", "Escriba"),
    ],
)
def test_a_wrong_reference_is_refused_with_its_cause(text, cause):
    with pytest.raises(Refused, match=cause):
        SigpacReference.parse(text)


@seeded
@given(
    st.builds(
        SigpacReference,
        st.integers(1, 52),
        st.integers(1, 999),
        st.integers(0, 999),
        st.integers(0, 99),
        st.integers(1, 999),
        st.integers(1, 99_999),
        st.none() | st.integers(1, 99_999),
    ),
    st.sampled_from(":/-,"),
)
def test_a_written_reference_reads_back(reference, separator):
    assert SigpacReference.parse(str(reference).replace(":", separator)) == reference


@seeded
@given(st.lists(st.integers(-1, 60), min_size=6, max_size=8))
def test_a_reference_keeps_its_numbers_or_is_refused(numbers):
    text = ":".join(map(str, numbers))
    try:
        reference = SigpacReference.parse(text)
    except Refused:
        return
    assert str(reference) == text
