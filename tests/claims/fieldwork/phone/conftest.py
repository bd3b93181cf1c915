import pytest

from office.roles import ADJUSTER
from tests.support.field import assigned_claim
from tests.support.records import make_declaration, make_parcel


@pytest.fixture(autouse=True)
def files(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path


@pytest.fixture
def phone(signed_in):
    return signed_in(ADJUSTER)


@pytest.fixture
def claim(phone):
    """Hail on parcel 1 of two, each 2 ha of peach worth 20,000 €."""
    declaration = make_declaration()
    notified = make_parcel(declaration)
    make_parcel(declaration)
    return assigned_claim(phone.user, notified)
