"""Words that the product writes into a history are stored in Spanish, and translated when shown."""

import re

from django.utils.translation import gettext

_JOINT = re.compile(r"( · |; |: | → )")


def translate_stored(recorded: str) -> str:
    """Each part is a whole source string, or else a name, date or figure that stays as it is."""
    return "".join(gettext(part) if part else part for part in _JOINT.split(recorded))
