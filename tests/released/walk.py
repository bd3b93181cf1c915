"""Runs inside a restored office. One process does it all, because starting each one takes a second."""

import io
import pickle
from pathlib import Path

from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.test import Client

from claims.models import Transfer
from ledger.chart import Role
from policies.models import Charge
from tariffs.models import Plan
from tariffs.rulebook.differences import differences
from tariffs.services.corrections import shipped_rows
from tariffs.services.rulebooks import stored_rows
from tests.released.facts import facts
from tests.support.ledger import balance


def walk(addresses, workbook, report):
    seen = {"facts": facts()}
    seen["unlike_shipped"] = {
        plan.code
        for plan in Plan.objects.all()
        if differences(stored_rows(plan.draft() or plan.current_version()), shipped_rows(plan))
    }

    seen["booked"] = {role.value: balance(role) for role in Role}
    seen["collected"] = sum(Charge.objects.filter(state="paid").values_list("amount", flat=True))
    seen["sent"] = sum(Transfer.objects.filter(state="sent").values_list("amount", flat=True))

    verdict = io.StringIO()
    try:
        call_command("verify", stdout=verdict)
    except CommandError as findings:
        verdict.write(str(findings))
    seen["verify"] = verdict.getvalue().splitlines()

    client = Client(headers={"Host": "localhost", "Accept-Language": "es"}, raise_request_exception=False)
    client.force_login(User.objects.get(username="admin"))
    responses = {address: client.get(address) for address in addresses}
    seen["responses"] = {address: (got.status_code, got.getvalue()) for address, got in responses.items()}

    output = io.StringIO()
    try:
        call_command("import_plan", workbook, "--overwrite", stdout=output, stderr=output)
    except CommandError as refusal:
        output.write(str(refusal))
    seen["import"], seen["facts_at_the_end"] = output.getvalue(), facts()

    Path(report).write_bytes(pickle.dumps(seen))
