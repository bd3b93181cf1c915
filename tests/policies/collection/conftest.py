import pytest

from office.roles import STAFF
from tests.support.issuing import become_creditor
from tests.support.records import user_with


@pytest.fixture
def clerk(office, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    become_creditor()
    return user_with(STAFF)
