"""The operations on a policy that must know its claims, and so cannot be in `policies`."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from claims.api.doubts import DoubtReasonSerializer
from claims.mending.annulments import ANNUL, annul_policy, reinstate_policy
from policies.api.declarations import DeclarationViewSet


class AnnullableDeclarationViewSet(DeclarationViewSet):
    @extend_schema(request=DoubtReasonSerializer)
    @action(detail=True, methods=["post"], requires=[ANNUL])
    def annul(self, request: Request, pk: str) -> Response:
        """Annul a policy that a file put in force. Whatever was approved must first be corrected to zero."""
        return self._moved(annul_policy)

    @extend_schema(request=DoubtReasonSerializer)
    @action(detail=True, methods=["post"], requires=[ANNUL])
    def reinstate(self, request: Request, pk: str) -> Response:
        """Put an annulled policy in force again, unless it is void for non-payment."""
        return self._moved(reinstate_policy)

    def _moved(self, service: Any) -> Response:
        policy = self.locked_object()
        return self.answer(
            service(declaration=policy, by=self.request.user, **self.validated(DoubtReasonSerializer))
        )
