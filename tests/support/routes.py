"""Every route of the URLconf, each with an address that names real records."""

import re
from typing import NamedTuple

from django.apps import apps
from django.contrib import admin
from django.contrib.contenttypes.models import ContentType
from django.core.files.base import ContentFile
from django.urls import URLResolver, get_resolver, reverse

from claims.fieldwork.documents import acta_pdf
from claims.models import (
    Appraisal,
    ApprovalLimit,
    Claim,
    Findings,
    Inspection,
    InstallationDamage,
    Settlement,
)
from claims.payments.accounts import confirm_account
from claims.settlements.archives import start_archive
from claims.settlements.documents import settlement_pdf
from claims.settlements.season import start_season_run
from common.api.tokens import create_token
from common.importing.queue import start_import
from common.models import Job
from parcels.models import LandUse, Municipality
from policies.models import (
    Amendment,
    Beneficiary,
    Collective,
    Declaration,
    HolderSeason,
    Installation,
    ParcelSeason,
    Receipt,
    YieldReview,
)
from policies.services.documents import receipt_pdf
from tariffs.models import PlanVersion
from tests.support import bank_files, kept_actas, ways_out
from tests.support.issuing import become_creditor, debit_all, draft, issue
from tests.support.outlines import outlined
from tests.support.payments import OTHER_IBAN
from tests.support.records import finish_jobs

_MODELS = {
    "declaration_id": "policies.Declaration",
    "claim_id": "claims.Claim",
    "holder_id": "policies.Holder",
    "version_id": "tariffs.PlanVersion",
    "review_id": "policies.YieldReview",
    "photo_id": "claims.Photo",
    "photo": "claims.Photo",
}
_BY_ROUTE = {
    "admin:view_on_site": "policies.Declaration",
    "admin:claims_accountconfirmation_holder": "policies.Holder",
    "admin:claims_accountconfirmation_beneficiary": "policies.Beneficiary",
    "admin:claims_doubt_undo_stage_date": "common.Job",
    "field:acta": "claims.Inspection",
    "field:photo": "claims.Photo",
}
_WORDS = {
    "extension": "csv",
    "field": "requested_on",
    "insurance": "principal",
    "table": "crops",
    "number": 1,
    "app_label": "claims",
}


class Route(NamedTuple):
    name: str
    address: str


def routes(chosen):
    """`chosen` gives a model's record; any other model's is its first."""
    return [_route(*found, chosen) for found in _patterns(get_resolver().url_patterns)]


def _patterns(patterns, namespace="", prefix=""):
    for entry in patterns:
        path = prefix + str(entry.pattern)
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from _patterns(entry.url_patterns, inner, path)
        else:
            yield entry, namespace, path


def _route(entry, namespace, path, chosen):
    if not entry.name:
        address = "/" + re.sub(r"<path:object_id>|\(\?P<url>.*", "nowhere", path)
        return Route(address, address)
    name = namespace + entry.name
    values = {key: _value(key, name, path, entry.callback, chosen) for key in entry.pattern.regex.groupindex}
    return Route(name, reverse(name, kwargs=values))


def _value(key, name, path, view, chosen):
    if key in _WORDS:
        return _WORDS[key]
    if key == "kind":
        return "modification" if "amendment" in name else "final"
    if key == "content_type_id":
        return ContentType.objects.get_for_model(Declaration).pk
    if key == "job_id":
        return Job.objects.filter(kind=view.__wrapped__.__self__.upload_job.name).get().pk
    if label := _MODELS.get(key) or _BY_ROUTE.get(name):
        model = apps.get_model(label)
    elif name.startswith("api:"):
        model = view.cls.queryset.model
    elif name.startswith("field:"):
        model = Claim
    else:
        model = apps.get_model(*path.split("/")[1:3])
    record = chosen.get(model) or model.objects.order_by("pk").first()
    assert record, f"{name} needs a {model.__name__} in the test's records"
    return record.pk


def one_of_everything(world, root):
    """Adds to the workflow's records one of every other kind, and returns those to prefer."""
    clerk, claim = world.clients["staff"].user, world.appraised
    parcel = claim.declaration.parcels.get()
    become_creditor()
    receipt = issue(policy := draft(), clerk, "direct_debit")
    debit_all(clerk)
    Amendment.objects.create(
        declaration=policy,
        kind="modification",
        state="applied",
        insurance="principal",
        received_on=policy.cover_from,
        changes=[],
        steps=[],
        version=receipt.version,
        amount=0,
        requested_by=clerk,
    )
    YieldReview.objects.create(declaration=policy, requested_on=policy.cover_from, recorded_by=clerk)
    net = Installation.objects.create(parcel=parcel, kind="hail_net", capital=12000, age_years=3)
    InstallationDamage.objects.create(claim=claim, installation=net, replacement_value=12000, other_cost=900)
    Appraisal.objects.get_or_create(parcel=parcel)
    Findings.objects.get_or_create(declaration=claim.declaration)
    ApprovalLimit.objects.create(user=world.approver, amount=60_000)
    lender = Beneficiary.objects.create(declaration=policy, name="Caja", nif="B12345674", iban=OTHER_IBAN)
    confirm_account(payee=lender, iban=OTHER_IBAN, by=root)
    Collective.objects.create(reference="C-1", name="Cooperativa", nif="B12345674")
    HolderSeason.objects.create(holder=policy.holder, line=300, harvest_year=2023)
    ParcelSeason.objects.create(
        line=300, harvest_year=2023, sigpac=parcel.sigpac, crop="peach", area_ha=2, insured_kg=40000
    )
    Municipality.objects.get_or_create(province_id=25, code=900, name="Lleida")
    LandUse.objects.get_or_create(code="FY", defaults={"name": "Frutales"})
    outlined(parcel)
    for model_admin in admin.site._registry.values():
        if kind := getattr(model_admin, "upload_job", None):
            start_import(kind, file=ContentFile(b"a;b\n1;2\n", "a.csv"), by=root, dry_run=True)
            finish_jobs()
    start_season_run(plan=None, by=root)
    start_archive(ids=[world.draft.pk], by=root)
    archive = finish_jobs()
    create_token(user=root, name="root's", days=1, by=root)
    for part in (bank_files, ways_out, kept_actas):
        part.one_of_each(world, root)
    _keep_pdfs()
    return {Job: archive, Claim: world.assigned, Declaration: policy, PlanVersion: receipt.version}


def _keep_pdfs():
    """A document's first download stores it, whoever asks, and that is no change to the record."""
    for settlement in Settlement.objects.filter(number__isnull=False):
        settlement_pdf(settlement)
    for inspection in Inspection.objects.all():
        acta_pdf(inspection)
    for receipt in Receipt.objects.all():
        receipt_pdf(receipt)
