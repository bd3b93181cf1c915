from decimal import Decimal

import pytest

from office.roles import ADJUSTER, AUDITOR, MANAGER, STAFF
from policies.models import Declaration, Holder, Installation, InsuredParcel, Insurer
from tests.support import admin_pages as pages
from tests.support.records import make_damage, make_declaration, make_holder, make_parcel

MARKUP = '<img src=x onerror="alert(1)">'


def make_installation(parcel, number=1):
    return Installation.objects.create(
        parcel=parcel, number=number, kind="hail_net", capital=12500, age_years=3
    )


MAKERS = {
    Holder: make_holder,
    Declaration: make_declaration,
    InsuredParcel: lambda: make_parcel(make_declaration(), municipality=900, price=Decimal("1.234")),
    Installation: lambda: make_installation(make_parcel(make_declaration())),
}


@pytest.mark.parametrize("model", MAKERS)
def test_staff_use_every_page_and_the_auditor_only_reads(signed_in, model):
    record = MAKERS[model]()
    pages.assert_staff_can_use(signed_in(STAFF), record)
    pages.assert_only_reads(signed_in(AUDITOR), record)
    for page in ("change", "history"):
        assert signed_in(ADJUSTER).get(pages.url_of(record, page)).status_code == 403


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (Holder, {"phone": "973000000"}),
        (Declaration, {"options_hail": "absolute-15"}),
        (InsuredParcel, {"area_ha": "3"}),
        (Installation, {"age_years": "4"}),
    ],
)
def test_a_second_editor_is_refused(signed_in, model, change):
    pages.assert_second_editor_is_refused(signed_in(STAFF), signed_in(STAFF), MAKERS[model](), **change)


@pytest.mark.parametrize("model", MAKERS)
def test_lists_take_no_more_queries_with_more_rows(signed_in, model):
    client = signed_in(STAFF)
    MAKERS[model]()
    few = pages.queries_of(client, pages.list_url(model))
    for _ in range(5):
        MAKERS[model]()
    assert pages.queries_of(client, pages.list_url(model)) == few


def test_summaries_take_no_more_queries_with_more_rows(signed_in):
    client, parcel = signed_in(STAFF), make_parcel(declaration := make_declaration())
    urls = [record.get_absolute_url() for record in (declaration.holder, declaration, parcel)]
    make_installation(parcel)
    make_damage(parcel, 5)
    few = [pages.queries_of(client, url) for url in urls]
    for number, risk in enumerate(("frost", "wind", "fire"), start=2):
        make_declaration(holder=declaration.holder)
        make_parcel(declaration)
        make_installation(parcel, number)
        make_damage(parcel, 5, risk)
    assert [pages.queries_of(client, url) for url in urls] == few


def test_a_declaration_of_500_parcels_is_paged_and_totalled_exactly(signed_in):
    client, declaration = signed_in(STAFF), make_declaration()
    figures = {"area_ha": Decimal("0.1"), "insured_kg": 1001, "price": Decimal("0.335")}
    InsuredParcel.objects.bulk_create(
        InsuredParcel(
            declaration=declaration, number=number, province_id=25, comarca=9, crop="pear", **figures
        )
        for number in range(1, 501)
    )
    words = pages.words_of(client, f"{declaration.get_absolute_url()}?page=10")
    for expected in (
        "167.667,50 €",
        "50,00 ha",
        "500.500 kg",
        "500 · Pera",
        "Página 10 de 10",
        "Añadir parcela",
    ):
        assert expected in words
    assert "450 · Pera" not in words
    assert "Riesgos nominados por parcela" in words
    assert "Franquicia de pedrisco Daños 10" in words
    pages.save(client, pages.url_of(declaration), bonus_pct="-5")


def test_history_says_who_changed_what_in_words(signed_in):
    client, parcel = signed_in(STAFF, "marta"), make_parcel(make_declaration())
    pages.save(client, pages.url_of(parcel), crop="pear", insured_kg="41.500", irrigated="on")
    pages.save(client, pages.url_of(parcel.declaration), options_hail="absolute-15")
    words = pages.words_of(signed_in(AUDITOR), pages.url_of(parcel, "history"))
    for expected in ("marta", "Cultivo: Melocotón → Pera", "40.000 → 41.500", "Regadío: No → Sí", "Alta"):
        assert expected in words
    assert "pedrisco: Absoluta 15" in pages.words_of(client, pages.url_of(parcel.declaration, "history"))


def test_no_change_is_lost_between_pages_of_history(signed_in):
    holder = make_holder(phone="0")
    for phone in range(1, 52):
        holder.phone = str(phone)
        holder.save()
    client, url = signed_in(STAFF), pages.url_of(holder, "history")
    assert "Teléfono: 1 → 2 " in pages.words_of(client, url)
    assert "Teléfono: 0 → 1 " in pages.words_of(client, f"{url}?page=2")


def test_markup_in_a_name_stays_text(signed_in):
    holder = make_holder()
    declaration = make_declaration(holder=holder, number=MARKUP)
    parcel = make_parcel(declaration, variety=MARKUP)
    pages.save(signed_in(STAFF), pages.url_of(holder), name=MARKUP)
    for client in (signed_in(STAFF), signed_in(AUDITOR)):
        for record in (holder, declaration, parcel):
            urls = [pages.url_of(record, page) for page in ("summary", "change", "history")]
            for url in (*urls, pages.list_url(type(record))):
                html = client.get(url).text
                assert "<img src=x" not in html
                assert "&lt;img src=x" in html


def test_there_is_one_insurer_which_management_edits(signed_in):
    client = signed_in(MANAGER)
    pages.save(client, client.get(pages.list_url(Insurer)).url, name="Mutua del Segre", nif="m-1503708-z")
    assert list(Insurer.objects.values_list("name", "nif")) == [("Mutua del Segre", "M1503708Z")]
    assert client.get(pages.add_url(Insurer)).status_code == 403
    pages.assert_only_reads(signed_in(STAFF), Insurer.current())


@pytest.mark.parametrize("parent", ["", "0", "uno", "9" * 30])
def test_adding_asks_again_for_a_parent_that_does_not_exist(signed_in, parent):
    response = signed_in(STAFF).get(pages.add_url(InsuredParcel), {"declaration": parent})
    assert "Continuar" in response.text
    assert response.context["form"].errors
