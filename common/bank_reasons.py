"""Why a bank rejects or returns an order, by its ISO 20022 code."""

from django.utils.translation import gettext_lazy as _

REASONS = {
    "AC01": _("Cuenta incorrecta"),
    "AC04": _("Cuenta cancelada"),
    "AC06": _("Cuenta bloqueada"),
    "AG01": _("La cuenta no admite esta operación"),
    "AM04": _("Saldo insuficiente"),
    "AM05": _("Operación duplicada"),
    "FF01": _("Fichero incorrecto"),
    "MD01": _("No hay mandato válido"),
    "MD06": _("Devolución a petición del deudor"),
    "MD07": _("Titular fallecido"),
    "MS02": _("El cliente no da el motivo"),
    "MS03": _("El banco no da el motivo"),
    "RC01": _("BIC incorrecto"),
}
BAD_ACCOUNT = ("AC01", "AC04", "AC06")


def reason_choices() -> list[tuple[str, str]]:
    return [(code, f"{code} · {words}") for code, words in REASONS.items()]
