from typing import Any

from django.conf import settings
from django.db import migrations


def keep_file_versions(apps: Any, _schema_editor: Any) -> None:
    """An office's bank already takes the older files. Only a new office has no user, job or holder."""
    insurer = apps.get_model("policies", "Insurer")
    traces = (settings.AUTH_USER_MODEL, "common.Job", "policies.Holder")
    if any(apps.get_model(model).objects.exists() for model in traces):
        insurer.objects.get_or_create(pk=1, defaults={"name": "Entidad aseguradora"})
    for model in (insurer, apps.get_model("policies", "HistoricalInsurer")):
        model.objects.update(transfers_version="pain.001.001.03", debits_version="pain.008.001.02")


def trace_lapses(apps: Any, _schema_editor: Any) -> None:
    """A dropped receipt with no return or non-payment of its own fell with its policy's premium."""
    events = apps.get_model("policies", "CollectionEvent").objects.filter(kind__in=["returned", "unpaid"])
    dropped = apps.get_model("policies", "Receipt").objects.filter(state__in=["returned", "cancelled"])
    firsts = apps.get_model("policies", "Charge").objects.filter(position=1, receipt__in=dropped)
    firsts.filter(receipt__kind="premium", receipt__declaration__state="void").update(voided_policy=True)
    for pk, number, policy in list(dropped.values_list("pk", "number", "declaration")):
        if events.filter(declaration=policy, detail__startswith=f"R-{number:06} ·").exists():
            cause = firsts.filter(receipt=pk)
        else:
            cause = firsts.filter(receipt__declaration=policy, voided_policy=True)
        dropped.filter(pk=pk).update(dropped_by=cause.first())


class Migration(migrations.Migration):
    dependencies = [("policies", "0008_ways_back")]

    operations = [
        migrations.RunPython(keep_file_versions, migrations.RunPython.noop),
        migrations.RunPython(trace_lapses, migrations.RunPython.noop),
    ]
