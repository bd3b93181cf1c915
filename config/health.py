"""Whether this process can do its work, for a load balancer or a container's probe."""

import os

import redis
from django.conf import settings
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from tariffs.models import Plan


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """Public, so it says which part fails and never why."""
    parts = {"database": _database_answers(), "queue": _queue_answers(), "files": _can_store_files()}
    return JsonResponse(parts, status=200 if all(parts.values()) else 503)


def _database_answers() -> bool:
    try:
        return Plan.objects.exists()
    except DatabaseError:
        return False


def _queue_answers() -> bool:
    if not settings.REDIS_URL:
        return os.access(settings.HOME / "queue", os.W_OK)
    try:
        with redis.from_url(settings.REDIS_URL, socket_timeout=2, socket_connect_timeout=2) as broker:
            return bool(broker.ping())
    except redis.RedisError:
        return False


def _can_store_files() -> bool:
    folder = settings.HOME / "files"
    return os.access(folder if folder.exists() else settings.HOME, os.W_OK)
