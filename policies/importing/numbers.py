"""Policy numbers whose leading zeros a spreadsheet has dropped, in this file or in an earlier one."""

from collections import defaultdict

from django.db.models import F, Func, Value
from django.utils.translation import gettext as _

from common.importing.batch import fetch
from common.importing.intake import Intake, grouped
from policies.models import Declaration


def restore_zeros(intake: Intake) -> None:
    """Reads 123 as 000123 where that can be no other policy. A file that gives NIF and plan must agree."""
    by_number = {
        number: rows
        for number, rows in grouped(intake.rows, "poliza").items()
        if number.isascii() and number.isdecimal()
    }
    stored = Declaration.objects.annotate(bare=Func(F("number"), Value("0"), function="LTRIM"))
    spellings: dict[str, dict[str, tuple[str, str]]] = defaultdict(dict)
    columns = stored.values_list("bare", "number", "holder__nif", "plan__code")
    for bare, number, nif, plan in fetch(columns, "bare", {number.lstrip("0") for number in by_number}):
        spellings[bare][number] = nif, plan
    # The longest first: of two spellings of a new policy, that is the one that kept its zeros.
    for number in sorted(by_number, key=len, reverse=True):
        rows, known = by_number[number], spellings[number.lstrip("0")]
        if number in known:
            continue
        owner = (rows[0]["nif"], rows[0]["plan"]) if "nif" in intake.present else None
        matches = [other for other, its_owner in known.items() if owner in (None, its_owner)]
        if len(matches) == 1:
            message = _("Se lee como la póliza %(number)s: la hoja de cálculo quita los ceros iniciales.")
            for row in rows:
                row.values["poliza"] = matches[0]
                intake.warn_once("zeros", row, "poliza", message % {"number": matches[0]})
        elif owner:
            known[number] = owner
