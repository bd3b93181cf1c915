"""An office whose people use only pages, files and the API. The policy A-1 is owed 4,500 €."""

from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client, TestCase
from django.urls import reverse
from django.utils import timezone

from claims.models import Claim, Doubt, Settlement, Transfer
from office.roles import ADJUSTER, MANAGER, STAFF
from policies.models import Declaration
from tests.support.admin_pages import inputs_of, list_url, save, url_of
from tests.support.api import Api
from tests.support.api_actas import acta_for, by_pct, send_acta
from tests.support.payments import give_insurer_an_account
from tests.support.records import finish_jobs, user_with
from tests.support.sheets import appraisals, declarations

PREPARE = "admin:claims_paymentbatch_prepare"


class _Commits:
    """A test's transaction never commits, so what waits for a commit is run after each request."""

    def request(self, **request):
        with TestCase.captureOnCommitCallbacks(execute=True):
            return super().request(**request)


class _CommittingApi(Api):
    def send(self, *arguments, **headers):
        with TestCase.captureOnCommitCallbacks(execute=True):
            return super().send(*arguments, **headers)


class Person(_Commits, Client):
    def __init__(self, role, username):
        super().__init__()
        self.user = user_with(role, username)
        self.force_login(self.user)
        self.api = _CommittingApi(self.user)

    def load(self, model, content):
        self.post(f"{list_url(model)}upload/", {"file": SimpleUploadedFile("campaña.csv", content)})
        job = run_jobs()
        assert not job.result.get("errors"), job.result

    def follow_link(self, doubt, position=0):
        """The address to which «Ir al dato» leads."""
        return self.get(reverse("admin:claims_doubt_mend", args=[doubt.pk, position])).url

    def mend(self, doubt, position=0, **typed):
        save(self, self.follow_link(doubt, position), **typed)

    def accept(self, doubt, reason="Comprobado con el perito"):
        return self.post(url_of(doubt, "accept"), {"reason": reason})


def run_jobs():
    with TestCase.captureOnCommitCallbacks(execute=True):
        return finish_jobs()


class Desks:
    def __init__(self):
        give_insurer_an_account()
        self.clerk, self.manager = Person(STAFF, "ana"), Person(MANAGER, "marta")
        self.adjuster = _CommittingApi(user_with(ADJUSTER, "pere"))

    def load_policies(self, *rows, by=None):
        (by or self.clerk).load(Declaration, declarations(*rows))

    def load_appraisals(self, *rows, by=None):
        (by or self.clerk).load(Claim, appraisals(*rows))

    def notify(self, parcels=(1,)):
        """Hail, given to the adjuster."""
        loss = {"risk": "hail", "occurred_on": "2025-07-05", "notified_on": "2025-07-07", "parcels": parcels}
        policy = Declaration.objects.get(number="A-1").pk
        claim = ok(self.clerk.api.post("claims/", {"declaration": policy} | loss))
        ok(self.clerk.api.post(f"claims/{claim['id']}/assign/", {"adjuster": "pere"}))
        return Claim.objects.get(pk=claim["id"])

    def sign_acta(self, claim, pct=25, **acta):
        with TestCase.captureOnCommitCallbacks(execute=True):
            ok(send_acta(self.adjuster, acta_for(self.adjuster, claim.pk, by_pct(pct), **acta)))

    def settle(self):
        self.clerk.post(reverse("admin:claims_seasonrun_start"), {"plan": ""})
        run_jobs()

    def approve_by_page(self):
        for draft in drafts():
            self.manager.post(url_of(draft, "approve"))

    def approve_in_bulk(self):
        """With every draft, as from a confirmation that was opened before any doubt arose."""
        ids = " ".join(str(draft.pk) for draft in drafts())
        self.manager.post(reverse("admin:claims_settlement_bulk_approve"), {"ids": ids})
        run_jobs()

    def approve_by_api(self):
        for draft in drafts():
            self.manager.api.post(f"settlements/{draft.pk}/approve/")

    def pay_by_page(self):
        self.manager.post(reverse(PREPARE), inputs_of(self.manager.get(reverse(PREPARE))).values)

    def pay_by_api(self):
        """One by one, whether or not it is listed as held."""
        for owed in ok(self.manager.api.get("payment-batches/payable/"))["results"]:
            balance = {"declaration": owed["declaration"], "seal": owed["seal"]}
            order = {"execution_on": str(timezone.localdate()), "balances": [balance]}
            self.manager.api.post("payment-batches/", order)

    def approve(self):
        """Settles the season, and tries every way to approve it."""
        self.settle()
        for way in (self.approve_by_page, self.approve_in_bulk, self.approve_by_api):
            if drafts():
                way()

    def pay(self):
        """Tries every way to pay, and returns all that has ever been paid."""
        for way in (self.pay_by_api, self.pay_by_page):
            if Settlement.objects.filter(state=Settlement.State.APPROVED).exists():
                way()
        return paid()

    def approve_and_pay(self):
        """Paying is tried first too, while the settlements may be out of date."""
        self.pay()
        self.approve()
        return self.pay()

    def finish(self):
        """The same by the API alone, which is quicker."""
        self.settle()
        self.approve_by_api()
        self.pay_by_api()
        return paid()


def ok(response):
    assert response.status_code in (200, 201), response.json()
    return response.json()


def drafts():
    return list(Settlement.objects.filter(state=Settlement.State.DRAFT).order_by("pk"))


def live(policy="A-1"):
    return Settlement.objects.get(is_live=True, declaration__number=policy)


def paid():
    return sum(Transfer.objects.values_list("amount", flat=True), Decimal(0))


def open_doubts():
    """The euros at stake, by policy and code."""
    return {(doubt.declaration.number, doubt.code): doubt.at_stake for doubt in Doubt.objects.open()}


def the_doubt(code, policy="A-1"):
    return Doubt.objects.current().get(code=code, declaration__number=policy)
