from copy import copy
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from claims.fieldwork.appraisals import save_appraised
from common.admin.forms import not_in_the_future
from common.problems import Problem, Refused
from policies.forms.inputs import DeclarationInputForm


class SettleableForm(DeclarationInputForm):
    """Refuses a change that would give the policy a new reason not to be settled."""

    past_dates: tuple[str, ...] = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in self.past_dates:
            self.fields[name].validators.append(not_in_the_future)

    def own_problems(self) -> list[Problem]:
        """What the form can say beside a field, and more plainly than the engine."""
        return []

    def missing_parts(self, name: str, needed: tuple[str, ...]) -> list[Problem]:
        """A spread field is either left blank or given its needed keys."""
        given = getattr(self.instance, name)
        message = _("Indique este dato, o deje en blanco todo el apartado.")
        return [Problem(message, field=self.parts[name][key]) for key in needed if given and key not in given]

    def check_record(self) -> None:
        if problems := self.own_problems():
            raise Refused(problems)
        with transaction.atomic():
            save_appraised(copy(self.instance), by=None)
            transaction.set_rollback(True)
