from django.urls import path
from django.views.generic import TemplateView

from claims.fieldwork.phone import pages, submissions

app_name = "field"
urlpatterns = [
    path("", pages.visits, name="visits"),
    path("offline/", TemplateView.as_view(template_name="field/offline.html"), name="offline"),
    path("worker.js", pages.worker, name="worker"),
    path("session/", submissions.session, name="session"),
    path("claims/<int:pk>/check/", submissions.check, name="check"),
    path("claims/<int:pk>/send/", submissions.send, name="send"),
    path("claims/<int:pk>/<slug:kind>/", pages.visit, name="visit"),
    path("actas/", submissions.states, name="states"),
    path("actas/<int:pk>.pdf", pages.acta, name="acta"),
    path("photos/<int:pk>.jpg", pages.photo, name="photo"),
]
