import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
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
    ]
