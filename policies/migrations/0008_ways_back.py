from typing import Any

import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


def keep_file_versions(apps: Any, _schema_editor: Any) -> None:
    """An office's bank already takes the older files. An office that is in use has a user or a job."""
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
    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
        ("policies", "0007_earlier_debits"),
    ]

    operations = [
        migrations.AddField(
            model_name="charge",
            name="voided_policy",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="historicalinsurer",
            name="bank_suffix",
            field=models.CharField(
                default="000",
                help_text="Lo da su banco. Sigue al NIF para identificar a la entidad en las remesas.",
                max_length=3,
                validators=[
                    django.core.validators.RegexValidator(
                        "^[0-9A-Z]{3}\\Z", "Un sufijo tiene 3 cifras o letras mayúsculas."
                    )
                ],
                verbose_name="sufijo",
            ),
        ),
        migrations.AddField(
            model_name="historicalinsurer",
            name="debits_version",
            field=models.CharField(
                choices=[("pain.008.001.02", "pain.008.001.02"), ("pain.008.001.08", "pain.008.001.08")],
                default="pain.008.001.08",
                max_length=15,
                verbose_name="formato de las remesas de adeudos",
            ),
        ),
        migrations.AddField(
            model_name="historicalinsurer",
            name="transfers_version",
            field=models.CharField(
                choices=[("pain.001.001.03", "pain.001.001.03"), ("pain.001.001.09", "pain.001.001.09")],
                default="pain.001.001.09",
                max_length=15,
                verbose_name="formato de las remesas de pagos",
            ),
        ),
        migrations.AddField(
            model_name="insurer",
            name="bank_suffix",
            field=models.CharField(
                default="000",
                help_text="Lo da su banco. Sigue al NIF para identificar a la entidad en las remesas.",
                max_length=3,
                validators=[
                    django.core.validators.RegexValidator(
                        "^[0-9A-Z]{3}\\Z", "Un sufijo tiene 3 cifras o letras mayúsculas."
                    )
                ],
                verbose_name="sufijo",
            ),
        ),
        migrations.AddField(
            model_name="insurer",
            name="debits_version",
            field=models.CharField(
                choices=[("pain.008.001.02", "pain.008.001.02"), ("pain.008.001.08", "pain.008.001.08")],
                default="pain.008.001.08",
                max_length=15,
                verbose_name="formato de las remesas de adeudos",
            ),
        ),
        migrations.AddField(
            model_name="insurer",
            name="transfers_version",
            field=models.CharField(
                choices=[("pain.001.001.03", "pain.001.001.03"), ("pain.001.001.09", "pain.001.001.09")],
                default="pain.001.001.09",
                max_length=15,
                verbose_name="formato de las remesas de pagos",
            ),
        ),
        migrations.AddField(
            model_name="receipt",
            name="dropped_by",
            field=models.ForeignKey(
                blank=True,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="dropped",
                to="policies.charge",
            ),
        ),
        migrations.AlterField(
            model_name="historicalinsurer",
            name="bic",
            field=models.CharField(
                blank=True,
                help_text="Solo si su banco lo pide.",
                max_length=11,
                validators=[
                    django.core.validators.RegexValidator(
                        "^[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?\\Z",
                        "Un BIC tiene 8 u 11 letras mayúsculas o cifras.",
                    )
                ],
                verbose_name="BIC",
            ),
        ),
        migrations.AlterField(
            model_name="insurer",
            name="bic",
            field=models.CharField(
                blank=True,
                help_text="Solo si su banco lo pide.",
                max_length=11,
                validators=[
                    django.core.validators.RegexValidator(
                        "^[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?\\Z",
                        "Un BIC tiene 8 u 11 letras mayúsculas o cifras.",
                    )
                ],
                verbose_name="BIC",
            ),
        ),
        migrations.RunPython(keep_file_versions, migrations.RunPython.noop),
        migrations.RunPython(trace_lapses, migrations.RunPython.noop),
    ]
