"""What an office holds, as JSON. It is fed to a release's own `pedrisco shell`, so it imports only models."""

import hashlib
import json
from pathlib import Path

from django.conf import settings
from django.db import connection

from claims.models import Inspection, Settlement
from policies.models import Receipt
from tariffs.models import PlanVersion


def digest(data):
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:16]


def row_counts():
    counts = {}
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names(cursor):
            cursor.execute(f"SELECT COUNT(*) FROM {connection.ops.quote_name(table)}")
            (counts[table],) = cursor.fetchone()
    return counts


def file_digests():
    root = Path(settings.MEDIA_ROOT)
    files = sorted(path for path in root.rglob("*") if path.is_file())
    return {str(path.relative_to(root)): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def of_settlement(settlement):
    lines = list(settlement.lines.all())
    return {
        "number": settlement.number,
        "state": settlement.state,
        "net": str(settlement.net),
        "amount_due": str(settlement.amount_due),
        "lines": [[line.guarantee, line.unit, line.group, str(line.net)] for line in lines],
        "explanation": digest([[[line.steps, line.farm] for line in lines], settlement.parcels]),
        "holder": settlement.heading["holder"]["name"],
        "pdf": settlement.pdf.name,
        "engine": settlement.engine_version,
        "tariff": settlement.version.digest,
        "case": settlement.case,
    }


def of_acta(acta):
    damages = [damage for parcel in acta.content["parcels"] for damage in parcel.get("damages", ())]
    return {
        "kind": acta.kind,
        "holder": acta.content["holder"]["name"],
        "policy": acta.content["policy"]["number"],
        "damages": [damage["result"]["pct"] for damage in damages],
        "content": digest(acta.content),
        "pdf": acta.pdf.name,
    }


def of_receipt(receipt):
    return {"number": receipt.number, "quote": digest(receipt.quote), "pdf": receipt.pdf.name}


def of_tariff(version):
    rows = list(version.rows.values_list("table", "cells", "clause", "basis", "note"))
    terms = [cells for table, cells, *_ in rows if table == "terms"]
    return {
        "plan": version.plan.code,
        "number": version.number,
        "state": version.state,
        "rows": digest(sorted(rows, key=lambda row: row[0])),
        "terms": [[cells.get("minimum", ""), cells.get("deductible", "")] for cells in terms],
    }


def facts():
    def each(model, describe):
        return {str(record.pk): describe(record) for record in model.objects.order_by("pk")}

    return {
        "tables": row_counts(),
        "files": file_digests(),
        "settlements": each(Settlement, of_settlement),
        "actas": each(Inspection, of_acta),
        "receipts": each(Receipt, of_receipt),
        "tariffs": each(PlanVersion, of_tariff),
    }


def print_facts():
    """A record to a line."""
    parts = (
        f'"{part}": {{\n' + ",\n".join(f'"{key}": {json.dumps(value)}' for key, value in held.items()) + "\n}"
        for part, held in facts().items()
    )
    print("{" + ",\n".join(parts) + "}")
