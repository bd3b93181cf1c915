import csv
from decimal import Decimal

import pytest
from django.db import transaction

from claims.cases.stored import cases_of
from claims.importing.loader import import_appraisals
from claims.models import Settlement
from claims.settlements.drafts import settle_declarations
from policies.importing.loader import import_declarations
from policies.models import Declaration
from tests.support.file_forms import FORMS
from tests.support.records import PORTFOLIOS

FRUIT = PORTFOLIOS / "fruit"


def grid_of(name):
    return list(csv.reader((FRUIT / name).read_text("utf-8-sig").splitlines(), delimiter=";"))


def loaded_cases(content_of):
    import_declarations(content_of("declaraciones.csv"), by=None)
    import_appraisals(content_of("peritaciones.csv"), by=None)
    return {case["id"]: case for case in cases_of(Declaration.objects.values_list("pk", flat=True)).values()}


@pytest.mark.once
def test_the_portfolio_gives_the_same_euros_in_every_form(office):
    """Equal cases settle alike, so only one form is settled."""
    by_form = {}
    for form, write in FORMS.items():
        with transaction.atomic():
            by_form[form] = loaded_cases(lambda name, write=write: write(grid_of(name)))
            transaction.set_rollback(True)
    cases = loaded_cases(lambda name: (FRUIT / name).read_bytes())
    assert [form for form in FORMS if by_form[form] != cases] == []

    settle_declarations(ids=list(Declaration.objects.values_list("pk", flat=True)))
    expected = {policy: Decimal(net.replace(",", ".")) for policy, net in grid_of("esperado.csv")[1:]}
    assert dict(Settlement.objects.values_list("declaration__number", "net")) == expected
