from copy import copy
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from claims.cases.checks import problems_of
from common.admin.forms import not_in_the_future
from common.problems import Problem, Refused
from policies.forms.inputs import DeclarationInputForm
from policies.models import Declaration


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
        if self.declaration.state != Declaration.State.IN_FORCE:
            raise Refused(_("La póliza %(policy)s no está en vigor.") % {"policy": self.declaration})
        if problems := self.own_problems() or self._new_settling_problems():
            raise Refused(problems)

    def _new_settling_problems(self) -> list[Problem]:
        with transaction.atomic():
            copy(self.instance).save()
            after = problems_of(self.declaration.pk)
            transaction.set_rollback(True)
        before = problems_of(self.declaration.pk) if after else []
        return [problem for problem in after if problem not in before]
