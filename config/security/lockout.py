"""What django-axes asks of the project: whose attempt it is, and what to answer once it is locked out."""

from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render


def client_address(request: HttpRequest) -> str | None:
    """Behind the proxy, the last forwarded address: the client can write any of those before it."""
    peer = request.META.get("REMOTE_ADDR")
    if not settings.BEHIND_PROXY:
        return peer
    try:
        return str(ip_address(request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip()))
    except ValueError:
        return peer


def locked_out(request: HttpRequest, *_attempt: Any) -> HttpResponse:
    return render(request, "security/locked_out.html", {"minutes": settings.LOCKOUT_MINUTES}, status=429)
