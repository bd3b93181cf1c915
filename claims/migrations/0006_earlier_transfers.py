from typing import Any

import django.db.models.deletion
from django.db import migrations, models
from django.utils import timezone


def complete_transfers(apps: Any, schema_editor: Any) -> None:
    """Whose each one was and when its money moved, from the histories and the events."""
    policies, lenders, holders, events = (
        apps.get_model(label).objects
        for label in (
            "policies.HistoricalDeclaration",
            "policies.HistoricalBeneficiary",
            "policies.Holder",
            "claims.Event",
        )
    )
    transfers = apps.get_model("claims", "Transfer").objects
    for pk in list(transfers.values_list("pk", flat=True)):
        transfer = transfers.select_related("batch", "declaration").get(pk=pk)
        policy, made_at = transfer.declaration_id, transfer.made_at
        then = policies.filter(id=policy, history_date__lte=made_at).order_by("history_id").last()
        holder = holders.filter(pk=then.holder_id).first() if then else None
        transfer.holder = holder or transfer.declaration.holder
        lender = lenders.filter(declaration_id=policy, iban=transfer.iban, name=transfer.payee_name).first()
        transfer.payee_nif = (lender or transfer.holder).nif
        transfer.moved_on = transfer.batch.execution_on if transfer.batch else timezone.localdate(made_at)
        if transfer.state == "returned":
            event = events.filter(declaration=policy, kind="returned", at__gte=made_at).order_by("at").first()
            transfer.returned_on = max(transfer.moved_on, timezone.localdate(event.at if event else made_at))
        transfer.save()
    if schema_editor.connection.vendor == "postgresql":
        # A table cannot be altered while checks of its keys are pending.
        schema_editor.execute("SET CONSTRAINTS ALL IMMEDIATE")


class Migration(migrations.Migration):
    dependencies = [("claims", "0005_ways_back")]

    operations = [
        migrations.RunPython(complete_transfers, migrations.RunPython.noop),
        migrations.AlterField(
            model_name="transfer",
            name="holder",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="transfers",
                to="policies.holder",
                verbose_name="asegurado",
            ),
        ),
    ]
