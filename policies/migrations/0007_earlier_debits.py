from typing import Any

from django.db import migrations
from django.utils import timezone


def complete_debits(apps: Any, _schema_editor: Any) -> None:
    """A charge's amount was its debit's, and only its events tell that the debit came back."""
    events = apps.get_model("policies", "CollectionEvent").objects.filter(kind="returned")
    debits = apps.get_model("policies", "Debit").objects
    for pk in list(debits.values_list("pk", flat=True)):
        debit = debits.select_related("batch", "charge__receipt").get(pk=pk)
        charge, receipt = debit.charge, debit.charge.receipt
        debit.amount = charge.amount
        # A later instalment may have been made good by transfer.
        if charge.state == "returned" or charge.method != "direct_debit":
            name = f"R-{receipt.number:06}" + (f"/{charge.position}" if charge.position > 1 else "")
            event = events.filter(declaration=receipt.declaration_id, detail__startswith=f"{name} ·").first()
            debit.state = "returned"
            noted_on = timezone.localdate(event.at if event else debit.batch.made_at)
            debit.returned_on = max(debit.batch.collection_on, noted_on)
        debit.save()


class Migration(migrations.Migration):
    dependencies = [("policies", "0006_bank_answers")]

    operations = [migrations.RunPython(complete_debits, migrations.RunPython.noop)]
