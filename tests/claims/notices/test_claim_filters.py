from datetime import date

from claims.models import Claim
from office.roles import STAFF
from tests.support.admin_pages import list_url
from tests.support.records import make_damage, make_declaration, make_parcel


def test_in_a_policy_that_spans_comarcas_each_claim_is_in_that_of_its_parcels(signed_in):
    client, spanning = signed_in(STAFF), make_declaration()
    near, far = make_parcel(spanning, comarca=9), make_parcel(spanning, comarca=6)
    whole = make_damage(make_parcel(make_declaration(), comarca=9)).claim
    damaged = make_damage(near, on=date(2025, 6, 1)).claim
    notified = Claim.objects.create(declaration=spanning, risk="wind", occurred_on=date(2025, 6, 2))
    notified.parcels.add(far)

    def listed(comarca):
        return set(client.get(list_url(Claim), {"comarca": comarca}).context["cl"].result_list)

    assert (listed("25:9"), listed("25:6")) == ({whole, damaged}, {notified})
