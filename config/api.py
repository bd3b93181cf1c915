"""The routes under /api/v1/."""

from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from common.api.docs import DocsView, SchemaView
from common.api.errors import unknown_route

router = SimpleRouter()

app_name = "api"
urlpatterns = [
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", DocsView.as_view(), name="docs"),
    *router.urls,
    re_path("", unknown_route),
]
