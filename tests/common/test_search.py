import pytest
from django.urls import reverse

from common.search import search
from office.roles import MANAGER, STAFF
from policies.models import Declaration, Holder, InsuredParcel
from tests.support.payments import approved, give_insurer_an_account, pay
from tests.support.records import make_declaration, make_holder, make_parcel

PATHS = ["number", "holder__name", "holder__nif", "parcels__sigpac"]


@pytest.fixture
def policy(office):
    make_parcel(make_declaration(holder=make_holder(name="Otro")), sigpac="22:264:0:0:2:1:10")
    holder = make_holder(name="ÁNGEL Muñoz d'Urgell, Col·lectiu S.L.", nif="12345678Z")
    declaration = make_declaration(holder=holder, number="AB-77")
    for _ in range(2):
        make_parcel(declaration, sigpac="22:264:0:0:2:1:1")
    return declaration


@pytest.mark.parametrize(
    "text",
    [
        *("munoz", "MUÑOZ", "mun\u0303oz, angel", "d’urgell", "collectiu", '"angel munoz"', "munoz ab-77"),
        *("12.345.678-z", "ES 12345678 Z", "12.345.678"),
        *("22/264/0/0/2/1/1", "22 : 264 : 0 : 0 : 2 : 1 : 1", "22264000000020000100001"),
    ],
)
def test_a_policy_is_found_once_however_it_is_typed(policy, text):
    assert list(search(Declaration.objects.all(), PATHS, text)) == [policy]


@pytest.mark.parametrize(
    "text", ["munoz otro", '"munoz angel"', "m.*z", "[", "(", "\\", "%", "a\x00", "a" * 999]
)
def test_other_words_and_signs_find_nothing(policy, text):
    assert not search(Declaration.objects.all(), PATHS, text)


@pytest.mark.parametrize("text", ["22:264:0:0:2:1", "264:0:0:2"])
def test_a_whole_parcel_or_a_fragment_takes_in_its_recintos(policy, text):
    assert search(Declaration.objects.all(), PATHS, text).count() == 2


def test_a_name_written_in_bulk_is_found(policy):
    Holder.objects.filter(pk=policy.holder_id).update(name="Ibáñez")
    assert list(search(Declaration.objects.all(), PATHS, "ibanez")) == [policy]


def test_lists_and_autocompletes_ignore_accents(policy, signed_in):
    client = signed_in(STAFF)
    listing = client.get(reverse("admin:policies_insuredparcel_changelist"), {"q": "munoz"}).context["cl"]
    assert set(listing.result_list) == set(policy.parcels.all())
    field = {"app_label": "policies", "model_name": "declaration", "field_name": "holder"}
    offered = client.get(reverse("admin:autocomplete"), field | {"term": "munoz"}).json()["results"]
    assert [item["id"] for item in offered] == [str(policy.holder_id)]


def test_words_do_not_run_on_from_one_field_into_the_next(policy):
    assert not search(Declaration.objects.all(), PATHS, "77angel")


def test_a_transfer_is_found_by_the_reference_that_the_bank_shows(signed_in):
    give_insurer_an_account()
    client = signed_in(MANAGER)
    for _ in range(2):
        approved(client.user)
    sought = pay(client.user).transfers.first()
    for text in (sought.end_to_end_id.hex.upper(), str(sought.end_to_end_id)):
        listing = client.get(reverse("admin:claims_transfer_changelist"), {"q": text}).context["cl"]
        assert list(listing.result_list) == [sought]


def test_a_word_that_most_policies_have_leaves_out_the_parcels_of_the_rest(policy):
    also = make_parcel(make_declaration(holder=make_holder(name="Ángela")))
    found = search(InsuredParcel.objects.all(), ["declaration__number", "declaration__holder__name"], "angel")
    assert set(found) == {also, *policy.parcels.all()}
