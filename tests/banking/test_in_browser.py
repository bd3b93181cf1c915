"""From a batch, through the bank's rejection and a reissue, to the accountant's file, in a real browser."""

import csv
from types import SimpleNamespace
from uuid import UUID

import pytest
from playwright.sync_api import expect

from tests.support.bank_files import pain002
from tests.support.installation import sign_in
from tests.support.payments import OTHER_IBAN, texts

pytestmark = pytest.mark.once
