from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("claims", "0001_initial")]

    operations = [
        migrations.AddIndex(
            model_name="settlement",
            index=models.Index(
                fields=[
                    *(
                        "state",
                        "is_live",
                        "declaration",
                        "id",
                        "number",
                        "net",
                        "amount_due",
                        "payment_due_on",
                    ),
                    *("version", "engine_version", "declaration_revision", "rests_on_assumptions"),
                ],
                name="settlement_figures",
            ),
        ),
    ]
