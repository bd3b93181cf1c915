from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("policies", "0003_parcel_history_indexes"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicalinsuredparcel",
            name="previous_module",
            field=models.CharField(
                blank=True,
                help_text="Solo cuenta si aquí no consta la póliza del plan anterior de esta parcela.",
                max_length=40,
                verbose_name="módulo del plan anterior",
            ),
        ),
        migrations.AddField(
            model_name="insuredparcel",
            name="previous_module",
            field=models.CharField(
                blank=True,
                help_text="Solo cuenta si aquí no consta la póliza del plan anterior de esta parcela.",
                max_length=40,
                verbose_name="módulo del plan anterior",
            ),
        ),
    ]
