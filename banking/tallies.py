"""How many lines of a load came to each end, and for how much."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from banking.models import BankFile, BankLine


class Outcome(models.TextChoices):
    """Besides a line's effects and states."""

    KNOWN = "known", _("Ya se había cargado")
    IDLE = "idle", _("Sin importe, o aún en trámite en el banco")
    FOREIGN = "foreign", _("Sin cargar, por no ser de la cuenta en euros de la entidad")


LABELS = dict([*BankLine.Effect.choices, *BankLine.State.choices, *Outcome.choices])


class Tally:
    def __init__(self) -> None:
        self._amounts: dict[tuple[str, str], list[Decimal]] = defaultdict(list)

    def add(self, outcome: str, amount: Decimal | None, account: str = "") -> None:
        self._amounts[str(outcome), account].append(abs(amount or Decimal(0)))

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"outcome": outcome, "account": account, "count": len(amounts), "total": f"{sum(amounts):.2f}"}
            for (outcome, account), amounts in self._amounts.items()
        ]


def tally_in_words(file: BankFile) -> list[tuple[str, int, Decimal | None]]:
    return [
        (
            f"{LABELS[row['outcome']]} ({row['account']})" if row["account"] else str(LABELS[row["outcome"]]),
            row["count"],
            Decimal(row["total"]) or None,
        )
        for row in file.tally
    ]
