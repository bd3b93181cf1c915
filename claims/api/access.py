from claims.notices.visits import INSPECT
from common.api.views import Resource


class ThroughClaims(Resource):
    # An adjuster reads with no `view` permission, so a subclass must narrow its rows by `claims_visible_to`.

    def required_permissions(self) -> list[str]:
        required = super().required_permissions()
        if self.request.user.has_perm(INSPECT):
            required.remove(f"claims.view_{self.queryset.model._meta.model_name}")
        return required
