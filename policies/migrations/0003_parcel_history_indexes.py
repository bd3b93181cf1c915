import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("parcels", "0001_initial"),
        ("policies", "0002_receipt_figures"),
    ]

    operations = [
        migrations.AlterField(
            model_name="historicalinsuredparcel",
            name="declaration",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="policies.declaration",
                verbose_name="póliza",
            ),
        ),
        migrations.AlterField(
            model_name="historicalinsuredparcel",
            name="province",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="parcels.province",
                verbose_name="provincia",
            ),
        ),
        migrations.AlterField(
            model_name="historicalinsuredparcel",
            name="sigpac",
            field=models.CharField(
                blank=True,
                help_text="Sin ella, la indemnización se reduce.",
                max_length=40,
                verbose_name="referencia SIGPAC",
            ),
        ),
    ]
