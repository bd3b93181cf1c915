"""Slips that ordinary users make, each followed to the bank's file.

Hail takes 25 % of 40,000 kg at 0.50 €, less a tenth: 4,500 € are owed.
"""

import pytest
from django.urls import reverse

from claims.models import ApprovalLimit, Claim, Damage, Transfer
from policies.models import Declaration, InsuredParcel
from tests.claims.cases.test_other_seasons import roll
from tests.support.admin_pages import inputs_of, save, url_of
from tests.support.desks import PREPARE, live, ok, open_doubts, paid, the_doubt

pytestmark = pytest.mark.once

OWED = 4500


def advance(desks, when, owed=OWED):
    """Takes a sound policy as far as `when`. Returns what has been paid, which a slip must not add to."""
    desks.settle()
    if when != "draft":
        desks.approve_by_api()
    assert (live().net, bool(live().number), open_doubts()) == (owed, when != "draft", {})
    return desks.pay() if when == "paid" else 0


def hailed(desks, when):
    desks.load_policies()
    desks.load_appraisals()
    return advance(desks, when)


@pytest.mark.parametrize(
    ("approve", "pay"), [("by_page", "by_api"), ("in_bulk", "by_page"), ("by_api", "by_page")]
)
def test_with_no_slip_each_way_approves_and_pays(desks, approve, pay):
    hailed(desks, "draft")
    getattr(desks, f"approve_{approve}")()
    getattr(desks, f"pay_{pay}")()
    assert paid() == OWED


@pytest.mark.parametrize("when", ["draft", "paid"])
def test_an_appraisal_loaded_again_with_its_date_corrected_is_paid_once(desks, when):
    before = hailed(desks, when)
    desks.load_appraisals({"fecha_siniestro": "06/07/2025"})
    assert desks.approve_and_pay() == before
    assert (live().net, open_doubts()) == (9000, {("A-1", "duplicate_loss"): OWED})

    wrong = Claim.objects.get(occurred_on="2025-07-05")
    desks.clerk.post(reverse("admin:claims_doubt_discard", args=[wrong.pk]), {"reason": "Fecha equivocada"})
    assert (desks.finish(), open_doubts()) == (OWED, {})


@pytest.mark.parametrize("when", ["draft", "approved", "paid"])
def test_a_policy_loaded_again_under_a_retyped_number_is_paid_once(desks, when):
    before = hailed(desks, when)
    desks.load_policies({"poliza": "A-01"})
    desks.load_appraisals({"poliza": "A-01"})
    assert desks.approve_and_pay() == before
    assert open_doubts() == {("A-1", "duplicate_policy"): OWED, ("A-01", "duplicate_policy"): OWED}

    copy = Declaration.objects.get(number="A-01")
    desks.clerk.post(reverse("admin:claims_doubt_annul", args=[copy.pk]), {"reason": "Número mal copiado"})
    assert (desks.finish(), open_doubts()) == (OWED, {})


def overwrite_by_file(desks):
    desks.load_appraisals({"dano_pct": "60"})


def overwrite_by_hand(desks):
    save(desks.clerk, url_of(Damage.objects.get()), pct="60")


@pytest.mark.parametrize(
    ("overwrite", "when"),
    [(overwrite_by_file, "draft"), (overwrite_by_file, "paid"), (overwrite_by_hand, "approved")],
)
def test_a_signed_acta_that_is_overwritten_is_paid_as_signed(desks, overwrite, when):
    desks.load_policies()
    desks.sign_acta(desks.notify(), 25)
    before = advance(desks, when)
    overwrite(desks)
    assert desks.approve_and_pay() == before
    assert (live().net, open_doubts()) == (10800, {("A-1", "differs_from_acta"): 10800 - OWED})
    [said] = ok(desks.manager.api.get("doubts/?state=open"))["results"][0]["facts"]
    assert "pasa de 25 a 60. Difiere del acta firmada. (ana, " in said["text"]

    desks.clerk.mend(the_doubt("differs_from_acta"), pct="25")
    assert (desks.finish(), open_doubts()) == (OWED, {})


def raise_by_file(desks):
    desks.load_policies({"produccion_kg": "120000", "precio_kg": "1,00"})


def raise_by_page(desks):
    save(desks.clerk, url_of(InsuredParcel.objects.get()), insured_kg="120000", price="1,00")


def raise_by_api(desks):
    path = f"parcels/{InsuredParcel.objects.get().pk}/"
    ok(desks.clerk.api.patch(path, {"insured_kg": "120000", "price": "1.00"}))


@pytest.mark.parametrize(
    ("slip", "when"),
    [(raise_by_file, "draft"), (raise_by_page, "approved"), (raise_by_api, "paid")],
)
def test_kilos_and_price_raised_after_the_loss_add_nothing(desks, slip, when):
    before = hailed(desks, when)
    slip(desks)
    assert desks.approve_and_pay() == before
    assert (live().net, open_doubts()["A-1", "raised_after_loss"]) == (OWED + 22500, 22500)

    desks.clerk.mend(the_doubt("raised_after_loss"), insured_kg="40000", price="0,50")
    assert (desks.finish(), open_doubts()) == (OWED, {})


@pytest.mark.parametrize(("move", "by"), [("reopen", "page"), ("dispute", "api")])
def test_a_claim_reopened_or_disputed_after_approval_is_paid_as_it_ends(desks, move, by):
    desks.load_policies()
    desks.sign_acta(claim := desks.notify(), 25)
    advance(desks, "approved")
    opened_before = inputs_of(desks.manager.get(reverse(PREPARE))).values
    page, path, body = {
        "reopen": (url_of(claim, "reopen"), "reopen", {"reason": "Hay que contar de nuevo"}),
        "dispute": (reverse("admin:claims_dispute_open", args=[claim.pk]), "open-dispute", {"reasons": "No"}),
    }[move]
    desks.clerk.post(page, body) if by == "page" else desks.clerk.api.post(f"claims/{claim.pk}/{path}/", body)
    assert open_doubts() == {("A-1", "claim_reopened"): OWED}
    desks.manager.post(reverse(PREPARE), opened_before)
    assert desks.approve_and_pay() == 0

    desks.sign_acta(claim, 20, kind="final" if move == "reopen" else "contradictory")
    # 20 % of 20,000 €, less a tenth.
    assert (desks.finish(), open_doubts()) == (3600, {})


def test_a_price_typed_in_cents_is_paid_in_euros(desks):
    desks.load_policies({"precio_kg": "50"})
    desks.load_appraisals()
    desks.settle()
    assert live().net == 100 * OWED
    # So that it is the doubt that stops it, and not the size of the sum.
    ApprovalLimit.objects.create(user=desks.manager.user, amount=1_000_000)
    assert desks.approve_and_pay() == 0
    assert open_doubts().keys() == {("A-1", "price_outside_limits")}

    desks.clerk.mend(the_doubt("price_outside_limits"), price="0,50")
    assert (desks.finish(), open_doubts()) == (OWED, {})


@pytest.mark.parametrize("when", ["from the start", "after approval"])
def test_comarca_99_makes_no_farm_of_its_own(desks, when):
    """Alone, 57 % less the 30 % deductible of 20,000 € is 5,400 €. The whole farm lost 28.5 %: nothing."""
    farm = {"modulo": "1", "franquicia_pedrisco": None, "helada": None, "franquicia_explotacion": "flat-30"}
    spared = farm | {"parcela": "2", "sigpac": "25:900:0:0:1:2:1"}
    harvest = {"fecha_recoleccion": "20/08/2025"}
    if when == "after approval":
        desks.load_policies(farm, spared)
        desks.load_appraisals({"dano_pct": "57"} | harvest)
        desks.approve()
        assert (live().net, bool(live().number)) == (0, True)
    desks.load_policies(farm | {"comarca": "99"}, spared)
    desks.load_appraisals({"dano_pct": "57"} | harvest)
    assert desks.approve_and_pay() == 0
    assert (live().net, open_doubts()) == (5400, {("A-1", "unknown_comarca"): 5400})

    desks.clerk.mend(the_doubt("unknown_comarca"), comarca="25:9")
    assert (desks.finish(), live().net, open_doubts()) == (0, 0, {})
    assert live().number


@pytest.mark.parametrize("when", ["approved", "paid"])
def test_trees_killed_in_january_are_paid_by_the_renewal_alone(desks, when):
    """Half of the trees, less the deductible of 20 %, of 20,000 €: 6,000 €."""
    roll("fruit-2024", "fruit-2025")
    flood = {"riesgo": "flood", "fecha_siniestro": "15/01/2026", "garantia": "plantation", "dano_pct": "50"}
    desks.load_policies()
    desks.load_appraisals(flood)
    advance(desks, when, owed=6000)

    desks.load_policies({"poliza": "B-1", "plan": "fruit-2025", "fecha_efecto": "05/01/2026"})
    desks.load_appraisals(flood | {"poliza": "B-1"})
    assert desks.approve_and_pay() == 6000
    if when == "paid":
        assert open_doubts() == {("B-1", "duplicate_loss"): 6000}
        [debt] = ok(desks.manager.api.get("payment-batches/payable/"))["results"]
        recover = reverse("admin:claims_paymentbatch_recover", args=[debt["declaration"]])
        desks.manager.post(recover, {"seal": debt["seal"]})
    assert (desks.finish(), live("A-1").net, open_doubts()) == (6000, 0, {})
    assert Transfer.objects.get(declaration__number="B-1").amount == 6000
