"""Why a line is where it is."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Note(models.TextChoices):
    UNKNOWN = "unknown", _("No nombra ninguna orden, remesa, póliza ni recibo que espere este movimiento.")
    WRONG_AMOUNT = "wrong_amount", _("El importe no es el esperado.")
    SEVERAL = "several", _("Puede corresponder a más de una cosa.")
    NOT_DUE = "not_due", _("La póliza que nombra no espera ninguna transferencia.")
    UNNAMED_RETURN = "unnamed_return", _("Parece una devolución, pero no dice de qué orden.")
    RECOVERY = "recovery", _("La póliza tiene un reintegro pendiente. Compruebe si este ingreso lo paga.")
    REPEATED = "repeated", _("Otro apunte ya recoge esa operación. Compruebe si el banco la ha repetido.")
    DUPLICATE = "duplicate", _("El banco lo rechaza por duplicado: el primer envío puede haberse pagado.")
    BOOKED = "booked", _("El banco rechaza una remesa que ya figura en un extracto.")
    CANCELLED = "cancelled", _("Es la devolución de una orden cuya remesa está anulada.")
    UNDONE = "undone", _("Esto ya se anotó una vez, y una persona lo deshizo.")
    REFUSED = "refused", _("No se ha podido anotar.")
    WAITING = "waiting", _("Espera a una persona que tenga permiso para anotarlo.")
    ITEMISED = "itemised", _("Otro fichero trae este apunte desglosado.")
    PAID_CANCELLED = "paid_cancelled", _("El banco ha aceptado o ejecutado una remesa que está anulada.")
    PAID_RETURNED = "paid_returned", _("El banco ha ejecutado una orden que consta como devuelta.")
