import pytest

from office.roles import ADJUSTER, MANAGER, STAFF
from tests.support.api import api_as
from tests.support.field import assigned_claim
from tests.support.records import make_declaration, make_parcel


@pytest.fixture
def staff(office):
    return api_as(STAFF)


@pytest.fixture
def manager(office):
    return api_as(MANAGER)


@pytest.fixture
def adjuster(office):
    return api_as(ADJUSTER)


@pytest.fixture
def claim(adjuster):
    """Hail on parcel 1, of two worth 20,000 € each: each point of damage over 10 % pays 180 €."""
    declaration = make_declaration()
    hit, _spared = make_parcel(declaration), make_parcel(declaration)
    return assigned_claim(adjuster.user, hit)
