"""The schema and its browsable page, for a token or for someone signed in to the pages."""

from django.contrib.auth.views import redirect_to_login
from django.http import HttpResponse
from django.shortcuts import render
from drf_spectacular.generators import SchemaGenerator
from rest_framework.authentication import SessionAuthentication
from rest_framework.exceptions import NotAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from common.api.authentication import BearerAuthentication


class _Described(APIView):
    authentication_classes = [BearerAuthentication, SessionAuthentication]
    schema = None


class SchemaView(_Described):
    def get(self, request: Request) -> Response:
        return Response(SchemaGenerator().get_schema(public=True))


class DocsView(_Described):
    def get(self, request: Request) -> HttpResponse:
        return render(request._request, "common/api_docs.html")

    def handle_exception(self, error: Exception) -> HttpResponse:
        if isinstance(error, NotAuthenticated):
            return redirect_to_login(self.request.path)
        return super().handle_exception(error)
