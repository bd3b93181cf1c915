from typing import Any

import django.core.validators
from django.db import migrations, models


def keep_existing_uploads(apps: Any, schema_editor: Any) -> None:
    """An upgrade must lose nothing, so only a new office starts with a period."""
    insurer = apps.get_model("policies", "Insurer")
    if apps.get_model("common", "Job").objects.exclude(source="").exists():
        insurer.objects.get_or_create(pk=1, defaults={"name": "Entidad aseguradora"})
    insurer.objects.update(upload_retention_days=None)
    apps.get_model("policies", "HistoricalInsurer").objects.update(upload_retention_days=None)


class Migration(migrations.Migration):
    dependencies = [
        ("common", "0001_initial"),
        ("policies", "0004_previous_module"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicalinsurer",
            name="upload_retention_days",
            field=models.PositiveSmallIntegerField(
                blank=True,
                default=90,
                help_text="Después se borran, porque contienen datos personales. En blanco, se conservan siempre.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1)],
                verbose_name="días que se conservan los ficheros cargados",
            ),
        ),
        migrations.AddField(
            model_name="insurer",
            name="upload_retention_days",
            field=models.PositiveSmallIntegerField(
                blank=True,
                default=90,
                help_text="Después se borran, porque contienen datos personales. En blanco, se conservan siempre.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1)],
                verbose_name="días que se conservan los ficheros cargados",
            ),
        ),
        migrations.RunPython(keep_existing_uploads, migrations.RunPython.noop),
    ]
