from io import BytesIO

from pypdf import PdfReader

from tests.support.api_actas import acta_for, by_pct, send_acta
from tests.support.field import picture


def body(response):
    assert response.status_code in (200, 201), response.json()
    return response.json()


def insured_peaches(staff):
    """A policy in force, of 40,000 kg at 0.50 €."""
    holder = body(staff.post("holders/", {"nif": "12345678Z", "name": "Rosa Vidal"}))
    terms = {"plan": "fruit-2024", "module": "P", "options": {"hail": "damage-10", "frost": "covered"}}
    policy = body(
        staff.post("declarations/", {"holder": holder["id"], "contracted_on": "2025-02-10"} | terms)
    )
    place = {"declaration": policy["id"], "sigpac": "25:900:0:0:1:1:1", "comarca": 9, "area_ha": "2"}
    trees = {"crop": "peach", "age_years": 8, "variety_group": 3, "irrigated": True}
    body(staff.post("parcels/", place | trees | {"insured_kg": "40000", "price": "0.50"}))
    path = f"declarations/{policy['id']}/"
    cost = body(staff.get(f"{path}quote/"))["holder_pays"]
    body(staff.post(f"{path}issue/", {"method": "transfer", "seen_cost": cost}))
    return body(staff.post(f"{path}record-payment/", {"amount": cost, "paid_on": "2025-02-10"}))


def test_a_claim_goes_from_its_holder_to_the_approved_pdf_through_the_api_alone(staff, adjuster, manager):
    policy = insured_peaches(staff)
    loss = {"risk": "hail", "occurred_on": "2025-07-05", "notified_on": "2025-07-07", "parcels": [1]}
    claim = body(staff.post("claims/", {"declaration": policy["id"]} | loss))
    body(staff.post(f"claims/{claim['id']}/assign/", {"adjuster": adjuster.user.username}))
    acta = acta_for(adjuster, claim["id"], by_pct("22.500", expected_kg=36000), photo_parcels=[1])
    body(send_acta(adjuster, acta, photos=[picture()]))

    (draft,) = body(manager.get(f"settlements/?declaration={policy['id']}&is_live=true"))["results"]
    approved = body(manager.post(f"settlements/{draft['id']}/approve/"))

    # The expected crop is under the insured one, so it is the base: 36,000 kg × 0.50 = 18,000 €.
    # Annex I.2: 22.5 % passes the 10 % minimum, and the deductible is 10 % of the damage.
    # 18,000 × 22.5 % × 0.9 = 3,645 €.
    assert (approved["state"], approved["net"], approved["amount_due"]) == ("approved", "3645.00", "3645.00")
    pdf = manager.get(f"settlements/{draft['id']}/pdf/")
    text = " ".join(page.extract_text() for page in PdfReader(BytesIO(pdf.getvalue())).pages)
    assert pdf["Content-Type"] == "application/pdf"
    assert all(words in text for words in ("3.645,00", "Rosa Vidal", approved["reference"]))
