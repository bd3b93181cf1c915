from django.utils.translation import gettext as _

from common.problems import Problem, Refused

REASON_LENGTH = 200


def checked_reason(reason: str, length: int = REASON_LENGTH) -> str:
    if not 0 < len(reason := reason.strip()) <= length:
        message = _("Indique el motivo, en %(length)d caracteres como mucho.") % {"length": length}
        raise Refused(Problem(message, field="reason"))
    return reason
