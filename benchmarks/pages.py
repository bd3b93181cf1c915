"""How long every list, search and home page takes, on the database as it stands."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from math import ceil
from time import perf_counter
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import admin
from django.contrib.auth.models import Group, User
from django.db import connection, transaction
from django.db.models import Count
from django.test import Client, override_settings
from django.urls import reverse
from django.utils import timezone

from benchmarks.figures import seconds
from claims.models import Claim
from common.api.filters import searched_paths
from common.api.tokens import create_token
from config import api
from office.roles import ADJUSTER, ROLES
from policies.models import Declaration, InsuredParcel

_FIRST_TIMINGS, _ALL_TIMINGS = 3, 20
_OTHER_PAGES = (
    *("claims_paymentbatch_prepare", "claims_claim_by_comarca", "policies_charge_overdue"),
    *("policies_debitbatch_prepare", "run_failures"),
    *("ledger_entry_journal", "ledger_entry_trial_balance", "ledger_entry_yearly_list"),
    *("season", "season_indemnities", "season_premiums", "season_review"),
)


@dataclass(frozen=True)
class Page:
    name: str
    url: str
    client: Client

    def open(self) -> Any:
        response = self.client.get(self.url, follow=True)
        if response.status_code != 200:
            raise RuntimeError(f"{self.name} answered {response.status_code}")
        return response


class Timing(NamedTuple):
    milliseconds: float
    percent_in_queries: float


def measure(*, slow_from: float) -> dict[str, Timing]:
    """Each page's time once warm: the 95th percentile, if it ever takes `slow_from` milliseconds or more.

    There are hundreds, so the quick ones get the slowest of a few timings. Its users are not kept.
    """
    # Set up as a web process is.
    import_module("config.wsgi")
    figures = {}
    with override_settings(ALLOWED_HOSTS=[*settings.ALLOWED_HOSTS, "testserver"]), transaction.atomic():
        for page in pages():
            page.open()
            slowest = max(_timed(page) for _ in range(_FIRST_TIMINGS))
            figures[page.name] = slowest if slowest.milliseconds < slow_from else _p95(page)
        transaction.set_rollback(True)
    return figures


def _timed(page: Page) -> Timing:
    in_queries = 0.0

    def clock(execute: Any, *arguments: Any) -> Any:
        nonlocal in_queries
        started = perf_counter()
        result = execute(*arguments)
        in_queries += perf_counter() - started
        return result

    with connection.execute_wrapper(clock):
        elapsed = seconds(page.open)
    return Timing(1000 * elapsed, 100 * in_queries / elapsed)


def _p95(page: Page) -> Timing:
    return sorted(_timed(page) for _ in range(_ALL_TIMINGS))[ceil(0.95 * _ALL_TIMINGS) - 1]


def pages() -> list[Page]:
    """It creates a user for each role, and a superuser for the lists."""
    user = User.objects.create_superuser("benchmark")
    office = _signed_in(user)
    token = create_token(user=user, name="benchmark", days=1, by=user)
    program = Client(headers={"Authorization": f"Bearer {token}"})
    texts = _search_texts()
    return [
        *(Page(url, url, office) for url in dict.fromkeys(_admin_urls(office, texts))),
        *(Page(url, url, program) for url in _api_urls(texts)),
        *_home_pages(),
    ]


def _signed_in(user: User) -> Client:
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def _search_texts() -> list[str]:
    """A letter that nearly all names have, a whole name, a NIF, a policy and a SIGPAC reference."""
    parcel = InsuredParcel.objects.exclude(sigpac="").latest("pk")
    policy = parcel.declaration
    return ["a", policy.holder.name, policy.holder.nif, policy.number, parcel.sigpac]


def _admin_urls(client: Client, texts: list[str]) -> Iterator[str]:
    for model, model_admin in admin.site._registry.items():
        meta = model._meta
        url = reverse(f"admin:{meta.app_label}_{meta.model_name}_changelist")
        yield url
        if model_admin.search_fields:
            yield from _searches(url, "q", texts)
        yield from (url + query for query in _filters(Page(url, url, client).open()))
        for name in model_admin.autocomplete_fields:
            field = {"app_label": meta.app_label, "model_name": meta.model_name, "field_name": name}
            yield f"{reverse('admin:autocomplete')}?{urlencode(field | {'term': texts[0]})}"
    yield from (reverse(f"admin:{name}") for name in _OTHER_PAGES)
    for name in ("claims_claim_notice", "search"):
        yield from _searches(reverse(f"admin:{name}"), "q", texts)


def _filters(response: Any) -> Iterator[str]:
    """The first choice of each filter, after «all»."""
    if listing := (getattr(response, "context_data", None) or {}).get("cl"):
        for spec in listing.filter_specs:
            yield from (choice["query_string"] for choice in list(spec.choices(listing))[1:2])


def _api_urls(texts: list[str]) -> Iterator[str]:
    policy, today = Declaration.objects.in_force().latest("pk"), timezone.localdate()
    required = {
        "declaration": policy.pk,
        "holder": policy.holder_id,
        "year": today.year,
        "collection_on": today,
    }
    for route in api.urlpatterns:
        callback: Any = getattr(route, "callback", None)
        action = getattr(callback, "actions", {}).get("get")
        if action and action != "export" and not callback.initkwargs["detail"]:
            url = reverse(f"api:{route.name}")
            names = required.keys() & callback.initkwargs.get("parameters", ())
            yield f"{url}?{urlencode({name: required[name] for name in names})}" if names else url
            if action == "list" and searched_paths(callback.cls):
                yield from _searches(url, "search", texts[:2])


def _searches(url: str, parameter: str, texts: list[str]) -> Iterator[str]:
    return (f"{url}?{urlencode({parameter: text})}" for text in texts)


def _home_pages() -> Iterator[Page]:
    for role in ROLES:
        user = (role is ADJUSTER and _busiest_adjuster()) or _member_of(role.name)
        client = _signed_in(user)
        yield Page(f"home of {role.name}", reverse("admin:index"), client)
        if role is ADJUSTER:
            yield Page(reverse("field:visits"), reverse("field:visits"), client)


def _busiest_adjuster() -> User | None:
    loads = Claim.objects.filter(adjuster__is_staff=True).values("adjuster").annotate(claims=Count("pk"))
    return User.objects.filter(pk__in=loads.order_by("-claims").values("adjuster")[:1]).first()


def _member_of(role: str) -> User:
    user = User.objects.create_user(f"benchmark {role}", is_staff=True)
    user.groups.add(Group.objects.get(name=role))
    return user
