from datetime import date
from decimal import Decimal

import pytest

from office.roles import AUDITOR, STAFF
from parcels.models import Municipality, Recinto
from policies.models import Collective, Declaration, Holder, Installation, InsuredParcel
from policies.services.receipts import issue_receipt
from tariffs.models import Plan
from tests.support import admin_pages as pages
from tests.support.records import make_declaration, make_holder, make_parcel

ROW = {"sigpac": "25/120/4/17/1", "comarca": "9", "crop": "peach", "area_ha": "2,5"}
ROW |= {"insured_kg": "40.000", "price": "0,45"}


@pytest.fixture
def staff(signed_in):
    return signed_in(STAFF)


@pytest.fixture
def draft(office):
    return make_draft()


def make_draft(plan="fruit-2024", **fields):
    return make_declaration(plan, state="draft", cover_from=None, contracted_on=date(2025, 1, 10), **fields)


def row(prefix, values):
    return {f"{prefix}-{name}": value for name, value in values.items()}


def row_errors(response):
    return {field.html_name for form in response.context["grid"].rows for field in form if field.errors}


def add_parcels(declaration, numbers):
    figures = {"province_id": 25, "comarca": 9, "crop": "pear", "area_ha": 1, "insured_kg": 1000, "price": 9}
    InsuredParcel.objects.bulk_create(
        InsuredParcel(declaration=declaration, number=number, **figures) for number in numbers
    )


def test_a_new_member_of_a_collective_gets_a_draft_with_the_next_number(staff):
    plan = Plan.objects.get(code="fruit-2024")
    make_declaration(number=f"2025-{plan.line}-00041")
    collective = Collective.objects.create(reference="C-1", name="Cooperativa", nif="M1503708Z")
    typed = row("new", {"name": "Ana", "nif": "14167864W"}) | {"plan": plan.pk, "collective": collective.pk}
    cover = staff.post(pages.add_url(Declaration), typed).url
    response = pages.save(staff, cover, module="P", state="in_force", cover_from="01/01/2025")
    draft = collective.declarations.get()
    assert (draft.number, draft.holder.name) == (f"2025-{plan.line}-00042", "Ana")
    assert (draft.state, draft.cover_from) == ("draft", None)
    assert response.url == pages.url_of(draft, "parcels")
    assert draft.number in pages.words_of(staff, collective.get_absolute_url())


def test_the_first_step_takes_one_holder_and_stores_none_when_refused(staff):
    url, new = pages.add_url(Declaration), row("new", {"name": "Ana", "nif": "14167864W"})
    plan, holder = {"plan": Plan.objects.first().pk}, make_holder()
    for typed in (plan, plan | new | {"holder": holder.pk}, new, plan | new | {"new-nif": holder.nif}):
        assert "errorlist" in staff.post(url, typed).text
    assert Holder.objects.count() == 1


def test_the_grid_adds_changes_and_removes_parcels_and_skips_blank_rows(staff, draft):
    kept, removed = make_parcel(draft, requested_kg=50000), make_parcel(draft)
    Municipality.objects.create(province_id=25, code=120, name="Lleida", comarca=6)
    typed = row("new1", ROW) | {f"r{kept.pk}-insured_kg": "30.000"}
    pages.save(staff, pages.url_of(draft, "parcels"), **typed, remove=f"r{removed.pk}")
    assert list(draft.parcels.values_list("number", "comarca", "area_ha", "insured_kg", "requested_kg")) == [
        (1, 9, 2, 30000, None),
        (2, 6, Decimal("2.5"), 40000, None),
    ]
    assert Recinto.objects.filter(reference="25:120:0:0:4:17:1").exists()


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"sigpac": "25:120"}, "sigpac"),
        ({"sigpac": ""}, "sigpac"),
        ({"sigpac": "25/121/4/17/1", "comarca": ""}, "comarca"),
        ({"area_ha": "0"}, "area_ha"),
        ({"insured_kg": "muchos"}, "insured_kg"),
        ({"seedlings": "10"}, "insured_kg"),
    ],
)
def test_a_malformed_row_is_refused_beside_its_field_and_nothing_is_saved(staff, draft, typed, field):
    response = pages.submit(
        staff, pages.url_of(draft, "parcels"), **row("new0", ROW), **row("new1", ROW | typed)
    )
    assert row_errors(response) == {f"new1-{field}"}
    assert not draft.parcels.exists()


def test_a_grid_sent_twice_adds_its_rows_once(staff, draft):
    url = pages.url_of(draft, "parcels")
    typed = pages.inputs_of(staff.get(url)).values | row("new0", ROW)
    staff.post(url, typed)
    assert "ha cambiado mientras" in staff.post(url, typed).text
    assert draft.parcels.count() == 1


def test_only_the_fields_that_the_plan_uses_are_asked_for(staff):
    def asked(plan):
        return pages.inputs_of(staff.get(pages.add_url(InsuredParcel, declaration=make_draft(plan))))

    assert "cover_until" in asked("persimmon-2012").values
    assert "cover_until" not in asked("fruit-2024").values
    assert "training" in asked("grape-2022").options
    assert "variety_group" not in asked("grape-2022").values


def test_measures_and_installations_are_saved_from_their_grids(staff, draft):
    parcel = make_parcel(draft)
    pages.save(staff, pages.url_of(draft, "measures"), **{f"r{parcel.pk}-sprinklers": "on"})
    assert draft.parcels.get().measures == ["sprinklers"]
    url = pages.url_of(draft, "installations")
    net = {"parcel_number": "1", "kind": "hail_net", "capital": "12.500", "age_years": "90"}
    assert row_errors(pages.submit(staff, url, **row("new0", net | {"parcel_number": "7"}))) == {
        "new0-parcel_number"
    }
    pages.save(staff, url, **row("new0", net), **row("new1", net))
    assert list(parcel.installations.values_list("number", "capital")) == [(1, 12500), (2, 12500)]
    assert f'href="{url}' in staff.get(pages.url_of(draft, "review")).text.split("Objeciones")[-1]


def test_an_ineligible_draft_is_saved_and_its_review_links_each_objection(staff, draft):
    pages.save(staff, pages.url_of(draft), options_frost="")
    pages.save(staff, pages.url_of(draft, "parcels"), **row("new0", ROW | {"price": "45"}))
    review = staff.get(pages.url_of(draft, "review")).text
    assert f"{pages.url_of(draft)}?review#id_options_frost" in review
    assert f"{pages.url_of(draft.parcels.get())}?review#id_price" in review
    assert "Continuar a la emisión" not in review


@pytest.mark.once
def test_no_page_takes_more_queries_with_500_parcels(staff, draft):
    urls = [pages.url_of(draft, page) for page in ("summary", "change", "parcels", "measures", "review")]
    add_parcels(draft, [1])
    few = [pages.queries_of(staff, url) for url in urls]
    add_parcels(draft, range(2, 501))
    assert [pages.queries_of(staff, url) for url in urls] == few
    last_page = pages.save(staff, urls[2], then="more").url.split("#")[0]
    pages.save(staff, last_page, **row("new9", ROW))
    assert draft.parcels.get(number=501).crop == "peach"


def test_a_reader_sees_the_review_and_changes_nothing(signed_in, draft):
    auditor = signed_in(AUDITOR)
    assert "Corregir" not in pages.words_of(auditor, pages.url_of(draft, "review"))
    for page in ("parcels", "measures", "installations", "review", "renew"):
        assert auditor.post(pages.url_of(draft, page), {"then": "next"}).status_code == 403


@pytest.mark.parametrize("state", ["issued", "in_force", "void"])
def test_an_issued_policy_takes_only_harmless_corrections(staff, draft, state):
    parcel = make_parcel(draft)
    net = Installation.objects.create(parcel=parcel, kind="hail_net", capital=100, age_years=1)
    issue_receipt(declaration=draft, by=staff.user)
    Declaration.objects.update(state=state, cover_from=date(2025, 1, 25))
    closed = [pages.url_of(draft), pages.url_of(draft, "parcels"), pages.url_of(net)]
    closed += [pages.add_url(InsuredParcel, declaration=draft), pages.add_url(Installation, parcel=parcel)]
    for url in closed:
        assert staff.post(url, ROW).url == draft.get_absolute_url()
    for record in (draft, parcel, net):
        assert staff.post(pages.url_of(record, "delete"), {"post": "yes"}).status_code == 403
    moved = pages.submit(staff, pages.url_of(parcel), sigpac="22:264:0:0:2:1:1")
    assert pages.errors_of(moved).keys() == {"sigpac"}
    pages.save(staff, pages.url_of(parcel), sigpac="25:900:0:0:3:3:3", insured_kg="90.000")
    assert list(draft.parcels.values_list("sigpac", "insured_kg")) == [("25:900:0:0:3:3:3", 40000)]
