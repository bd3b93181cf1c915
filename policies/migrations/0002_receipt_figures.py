from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db import migrations, models

import common.fields
from common.exact import to_cents


def read_figures_from_quotes(apps: Any, _editor: Any) -> None:
    for receipt in apps.get_model("policies", "Receipt").objects.iterator(chunk_size=200):
        net, holder_pays = Fraction(receipt.quote["net_premium"]), Fraction(receipt.quote["holder_pays"])
        if receipt.kind in ("adjustment", "refund"):
            net = net * Fraction(receipt.amount) / holder_pays if holder_pays else Fraction(0)
        receipt.net_premium, receipt.unofficial = to_cents(net), bool(receipt.quote["unofficial"])
        receipt.save(update_fields=["net_premium", "unofficial"])


class Migration(migrations.Migration):
    dependencies = [("policies", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="receipt",
            name="net_premium",
            field=common.fields.CentsField(default=Decimal(0), editable=False),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="receipt",
            name="unofficial",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.RunPython(read_figures_from_quotes, migrations.RunPython.noop),
    ]
