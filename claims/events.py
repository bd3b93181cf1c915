from django.contrib.auth.models import User

from claims.models import Claim, Event
from policies.models import Declaration


def record(about: Claim | Declaration, kind: Event.Kind, *, by: User | None, detail: str = "") -> None:
    claim, declaration_id = (about, about.declaration_id) if isinstance(about, Claim) else (None, about.pk)
    Event.objects.create(declaration_id=declaration_id, claim=claim, kind=kind, by=by, detail=detail)
