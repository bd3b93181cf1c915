"""Records that outlast a test: the reference data, and those made once for all the tests of a file."""

from contextlib import contextmanager
from copy import deepcopy

from django.db import transaction

from office.reference_data import install_reference_data
from tariffs.models import Plan


def refill():
    """A transactional test ends by emptying the database."""
    if not Plan.objects.exists():
        install_reference_data()


@contextmanager
def shared(django_db_blocker, make):
    """For a fixture of module scope: gives a function that returns a copy of what `make` returned.

    Each test's transaction nests in this one, so every test of the file sees the records, and none may be
    transactional. The copy keeps one test's changes to the objects from the next.
    """
    with django_db_blocker.unblock():
        refill()
        with transaction.atomic():
            made = make()
            with django_db_blocker.block():
                yield lambda: deepcopy(made)
            transaction.set_rollback(True)
