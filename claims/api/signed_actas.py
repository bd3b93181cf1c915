"""The files that applied and kept actas both have."""

from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter
from rest_framework.decorators import action
from rest_framework.request import Request

from claims.api.access import ThroughClaims
from claims.api.downloads import answers_file


class SignedActaResource(ThroughClaims):
    @answers_file("image/png")
    @action(detail=True)
    def signature(self, request: Request, pk: str) -> FileResponse:
        """The grower's signature. There is none after a refusal to sign."""
        if not (signature := self.get_object().signature):
            raise Http404
        return FileResponse(signature.open("rb"), content_type="image/png")

    @answers_file("image/jpeg", parameters=[OpenApiParameter("photo", int, "path")])
    @action(detail=True, url_path="photos/(?P<photo>[0-9]{1,18})")
    def photo(self, request: Request, pk: str, photo: str) -> FileResponse:
        """One of the acta's photos."""
        found = get_object_or_404(self.get_object().photos, pk=photo)
        return FileResponse(found.image.open("rb"), content_type="image/jpeg")
