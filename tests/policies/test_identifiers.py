import pytest

from common.problems import Refused
from policies.identifiers import clean_iban, clean_nif


@pytest.mark.parametrize("label", ["IBAN ", "IBAN: ", "iban:", "IBAN"])
def test_an_iban_may_come_with_its_label(label):
    assert clean_iban(f"{label}ES49 0182 5500 6102 0163 0983") == "ES4901825500610201630983"


def test_a_label_does_not_excuse_wrong_national_digits():
    with pytest.raises(Refused):
        clean_iban("IBAN ES7021000418450200051322")


@pytest.mark.parametrize(("text", "nif"), [("1234567L", "01234567L"), ("123.456-s", "00123456S")])
def test_a_dni_gets_its_leading_zeros_back(text, nif):
    assert clean_nif(text) == nif


@pytest.mark.parametrize("text", ["1234567A", "1234567", "1416786W"])
def test_a_short_dni_needs_its_own_letter(text):
    with pytest.raises(Refused):
        clean_nif(text)
