"""Loading the demo, and giving its logins their passwords."""

from itertools import count

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils import timezone, translation
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from common.models import SetupMark
from common.problems import Refused
from office.demo.cast import ADMINISTRATOR, LOGINS, open_office
from office.demo.clock import play
from office.demo.past import past_seasons
from office.demo.plans import backdate_shipped_plans
from office.demo.recent import recent_declarations, recent_notices
from office.demo.storm import Storm
from policies.models import Holder
from tariffs.models import PlanVersion


@transaction.atomic
def load_demo() -> dict[str, str]:
    """Load the story the first time, and always give the logins new passwords, which it returns."""
    if SetupMark.objects.get_or_create(key="demo")[1]:
        if _has_real_data():
            raise Refused(
                _("Aquí ya hay datos de una oficina. Cargue la demostración en otro PEDRISCO_HOME.")
            )
        # The story types its figures and dates the Spanish way.
        with translation.override("es"):
            _tell_story()
    logins = User.objects.in_bulk([*LOGINS, ADMINISTRATOR], field_name="username")
    return {name: _new_password(logins[name]) for name in (*LOGINS, ADMINISTRATOR) if name in logins}


def _has_real_data() -> bool:
    edited_plans = PlanVersion.objects.filter(Q(based_on__isnull=False) | Q(state=PlanVersion.State.DRAFT))
    return User.objects.exists() or Holder.objects.exists() or edited_plans.exists()


def _tell_story() -> None:
    cast, serials, today = open_office(), count(1), timezone.localdate()
    backdate_shipped_plans()
    stories = [
        *past_seasons(cast, serials),
        *Storm(cast, serials, today).stories(),
        *recent_notices(cast, serials, today),
        *recent_declarations(cast, serials, today),
    ]
    play(stories, until=today)


def _new_password(user: User) -> str:
    password = get_random_string(14, "abcdefghjkmnpqrstuvwxyz23456789")
    user.set_password(password)
    user.save()
    return password
