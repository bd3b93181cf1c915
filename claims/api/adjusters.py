from typing import Any

from django.contrib.auth.models import User
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, serializers

from claims.notices.visits import ASSIGN, name_of
from claims.notices.workload import adjuster_loads
from common.api.views import Endpoint


class AdjusterSerializer(serializers.Serializer):
    username = serializers.CharField()
    name = serializers.SerializerMethodField()
    open_claims = serializers.IntegerField()
    overdue_claims = serializers.IntegerField()

    def get_name(self, user: User) -> str:
        return name_of(user)


@extend_schema_view(list=extend_schema(description="Who can be assigned a claim, and what each already has."))
class AdjusterViewSet(mixins.ListModelMixin, Endpoint):
    serializer_class = AdjusterSerializer
    requires = [ASSIGN]

    def get_queryset(self) -> Any:
        return User.objects.none() if getattr(self, "swagger_fake_view", False) else adjuster_loads()
