import pytest

from office.roles import MANAGER, STAFF, TARIFF_EDITOR
from tests.support.payments import approved
from tests.support.records import make_holder, user_with


@pytest.fixture
def policy(office):
    make_holder(name="Otro")
    return approved(user_with(MANAGER), holder=make_holder(name="Núria Muñoz"))


def found(client, text):
    response = client.get("/admin/search/", {"q": text})
    if response.status_code == 302:
        return [response.url]
    return [record.get_absolute_url() for group in response.context["found"] for record in group.records]


def test_one_box_finds_every_kind_of_reference(policy, signed_in):
    client, claim, parcel = signed_in(STAFF), policy.claims.get(), policy.parcels.get()
    for text, record in {
        "nuria munoz": policy.holder,
        policy.holder.nif.lower(): policy.holder,
        policy.number: policy,
        f"s-{claim.pk}": claim,
        "L-1": policy.settlements.get(),
        parcel.sigpac: parcel,
    }.items():
        assert record.get_absolute_url() in found(client, text), text


def test_it_shows_nothing_that_the_user_may_not_see(policy, signed_in):
    client = signed_in(TARIFF_EDITOR)
    assert [found(client, text) for text in ("nuria", policy.number, "L-1")] == [[], [], []]


@pytest.mark.parametrize("text", ["", "nadie", "\x00", "(", "S-999999999999"])
def test_text_that_names_nothing_finds_nothing(policy, signed_in, text):
    assert found(signed_in(STAFF), text) == []
