from datetime import date

import pytest

from claims.models import Appraisal, Claim, Damage, Findings, InstallationDamage, Settlement
from claims.settlements.drafts import settle_declarations
from office.roles import AUDITOR, STAFF
from policies.models import Installation
from tests.support import admin_pages as pages
from tests.support.records import hailed_declaration, make_damage, make_declaration, make_parcel

pytestmark = pytest.mark.once


def make_installation_damage(parcel):
    claim, _ = Claim.objects.get_or_create(
        declaration=parcel.declaration, risk="hail", occurred_on=date(2025, 7, 5)
    )
    net = Installation.objects.create(parcel=parcel, kind="hail_net", capital=12000, age_years=3)
    return InstallationDamage.objects.create(
        claim=claim, installation=net, replacement_value=12000, other_cost=900
    )


MAKERS = {
    Claim: lambda parcel: make_damage(parcel).claim,
    Appraisal: lambda parcel: Appraisal.objects.create(
        parcel=parcel,
        stages={"bud": "2025-02-20"},
        work={"kind": "bagging", "due_on": "2025-06-01", "done": True, "max_price_with": "1.234"},
    ),
    Damage: lambda parcel: make_damage(
        parcel, None, measure={"groups": {"A": 60, "C": 40}}, exclusion="pests"
    ),
    InstallationDamage: make_installation_damage,
    Findings: lambda parcel: Findings.objects.create(
        declaration=parcel.declaration, uninsured_installations={"trellis": "1500.5"}
    ),
}


def make(model):
    return MAKERS[model](make_parcel(make_declaration()))


@pytest.mark.parametrize("model", MAKERS)
def test_staff_use_every_page_and_the_auditor_only_reads(signed_in, model):
    record = make(model)
    pages.assert_staff_can_use(signed_in(STAFF), record)
    pages.assert_only_reads(signed_in(AUDITOR), record)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (Appraisal, "Labor Embolsado Fecha en que tocaba 01/06/2025 Se hizo Sí"),
        (Damage, "Frutos por grupo: A 60, C 40"),
        (Findings, "Espaldera (€) 1.500,50"),
    ],
)
def test_a_reader_sees_words_instead_of_json(signed_in, model, words):
    assert words in pages.words_of(signed_in(AUDITOR), pages.url_of(make(model)))


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (Claim, {"notified_on": "2025-07-06"}),
        (Appraisal, {"stages_bud": "2025-02-21"}),
        (Damage, {"pct": "30"}),
        (InstallationDamage, {"debris": "10"}),
        (Findings, {"uninsured_installations_trellis": ""}),
    ],
)
def test_a_second_editor_is_refused(signed_in, model, change):
    pages.assert_second_editor_is_refused(signed_in(STAFF), signed_in(STAFF), make(model), **change)


@pytest.mark.parametrize("model", MAKERS)
def test_lists_take_no_more_queries_with_more_rows(signed_in, model):
    client = signed_in(STAFF)
    make(model)
    few = pages.queries_of(client, pages.list_url(model))
    for _ in range(5):
        make(model)
    assert pages.queries_of(client, pages.list_url(model)) == few


def test_a_claim_and_its_forms_take_no_more_queries_with_more_damages(signed_in):
    client, declaration = signed_in(STAFF), make_declaration()

    def add_damages():
        make_installation_damage(parcel := make_parcel(declaration))
        return make_damage(parcel).claim

    claim = add_damages()
    urls = [
        claim.get_absolute_url(),
        *(pages.add_url(kind, claim=claim) for kind in (Damage, InstallationDamage)),
    ]
    few = [pages.queries_of(client, url) for url in urls]
    for _ in range(5):
        add_damages()
    assert [pages.queries_of(client, url) for url in urls] == few
    assert "6 · Melocotón Producción Toda 25 %" in pages.words_of(client, urls[0])


def test_a_declaration_and_its_parcel_show_their_claims_and_live_settlement(signed_in):
    client, declaration = signed_in(STAFF), hailed_declaration()
    settle_declarations(ids=[declaration.pk])
    for record in (declaration, declaration.parcels.get()):
        words = pages.words_of(client, record.get_absolute_url())
        assert "4.500,00 €" in words
        assert "05/07/2025" in words
        assert "han cambiado" not in words
        assert Settlement.objects.get().get_absolute_url() in client.get(record.get_absolute_url()).text
    pages.save(client, pages.url_of(Damage.objects.get()), pct="30")
    assert "han cambiado" in pages.words_of(client, declaration.get_absolute_url())


def test_a_panel_is_hidden_from_those_who_may_not_read_its_records(signed_in):
    client, declaration = signed_in(STAFF), hailed_declaration()
    settle_declarations(ids=[declaration.pk])
    group = client.user.groups.get()
    group.permissions.remove(group.permissions.get(codename="view_settlement"))
    assert "4.500,00 €" not in pages.words_of(client, declaration.get_absolute_url())
