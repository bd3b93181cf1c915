import io
from datetime import date
from decimal import Decimal

import polib
import pytest
from django import forms
from django.template import Context, Template
from django.test import Client
from django.utils import formats
from django.utils.translation import gettext
from pypdf import PdfReader

from claims.fieldwork.documents import acta_pdf
from claims.settlements.approval import approve
from claims.settlements.documents import settlement_pdf
from common.jobs import kinds
from common.jobs.foreground import run_to_end
from common.jobs.kinds import Chunk, JobKind
from common.jobs.runner import start_job
from common.languages import speaking, translations_of
from common.stored_words import translate_stored
from office.roles import ADJUSTER, MANAGER, STAFF
from policies.importing.words import LANGUAGES, catalogue_words
from policies.models import Holder
from policies.services.documents import declaration_pdf
from policies.services.receipts import issue_receipt
from scripts.messages.catalogues import faults, updated
from scripts.messages.extracting import marked_in
from tariffs.rulebook.cells import Code, Word
from tariffs.rulebook.names import catalogues_of
from tariffs.rulebook.spelling import Spelling
from tariffs.rulebook.texts import citation, plan_text
from tariffs.rulebook.vocabulary import Risk
from tariffs.shipped import shipped_plans
from tests.support.actas import acta_content, make_inspection
from tests.support.records import hailed_declaration, make_declaration, make_parcel, settled, user_with

pytestmark = pytest.mark.once

PLAN = shipped_plans()["fruit-2024"]
PEACH = PLAN.rulebook().source_names("crops")["peach"]
WORDS = {
    (None, "Salir"): ("Surt", "Sign out"),
    (None, "Póliza"): ("Pòlissa", "Policy"),
    (None, "Pedrisco"): ("Pedregada", "Hail"),
    (None, "Helada"): ("Gelada", "Frost"),
    (None, "Nieve"): ("Neu", "Frost"),
    ("plan", PEACH): ("Préssec", "Peach"),
    ("clause", "Anexo %(n1)s"): ("Annex %(n1)s", "Annex %(n1)s"),
    ("clause", "%(n1)sª%(part1)s y %(n2)sª%(part2)s"): (
        "%(n1)sa%(part1)s i %(n2)sa%(part2)s",
        "Conditions %(n1)s%(part1)s and %(n2)s%(part2)s",
    ),
}


@pytest.fixture
def translate(settings, tmp_path):
    """Replaces the product's catalogues with a few words, given as (Catalan, English)."""
    settings.MEDIA_ROOT = tmp_path

    def install(words):
        root = tmp_path / str(len(list(tmp_path.iterdir())))
        for place, language in enumerate(("ca", "en")):
            catalogue = updated([], [], language)
            for (context, source), texts in words.items():
                catalogue.append(polib.POEntry(msgctxt=context, msgid=source, msgstr=texts[place]))
            (folder := root / language / "LC_MESSAGES").mkdir(parents=True)
            catalogue.save_as_mofile(str(folder / "django.mo"))
        settings.LOCALE_PATHS = [root]
        translations_of.cache_clear()

    install(WORDS)
    yield install
    translations_of.cache_clear()


def text_of(pdf):
    return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages)


def test_pages_are_spanish_until_the_user_chooses(translate, signed_in):
    client = signed_in(STAFF)
    assert "Salir" in client.get("/admin/", headers={"Accept-Language": "en"}).text

    page = client.post("/language/", {"language": "ca", "next": "/admin/policies/holder/"}, follow=True)
    assert (page.request["PATH_INFO"], "Surt" in page.text) == ("/admin/policies/holder/", True)

    client.post("/language/", {"language": "fr"})
    assert client.get("/admin/")["Content-Language"] == "es"


@pytest.mark.parametrize(("header", "language"), [("fr, en-GB;q=0.8", "en"), ("en;q=0", "es"), ("", "es")])
def test_the_api_follows_the_header_and_not_the_cookie(db, header, language):
    client = Client()
    client.post("/language/", {"language": "ca"})
    assert client.get("/api/v1/holders/", headers={"Accept-Language": header})["Content-Language"] == language


@pytest.mark.parametrize("language", ["es", "ca", "en"])
def test_dates_are_day_first_and_numbers_spanish(language):
    with speaking(language):
        assert forms.DateField().clean("03/04/2025") == date(2025, 4, 3)
        assert forms.DateTimeField().clean("03/04/2025 10:30").month == 4
        assert formats.localize(date(2025, 4, 3)) == "03/04/2025"
        assert formats.localize(Decimal("1.5")) == "1,5"


def test_a_job_speaks_the_language_of_whoever_started_it(translate, db, monkeypatch):
    class Speaking(JobKind):
        name = label = "speaking"

        def split(self, job):
            return [Chunk(None, 1)]

        def work(self, job, payload):
            return gettext("Salir")

    monkeypatch.setitem(kinds._kinds, Speaking.name, Speaking())
    with speaking("en"):
        job = start_job(Speaking, by=None, enqueue=False)
    run_to_end(job, with_workers=False, on_progress=lambda done, total: None)
    assert job.chunks.get().result == "Sign out"


def test_only_shipped_texts_and_known_clauses_are_translated(translate):
    with speaking("en"):
        assert [plan_text(PEACH), plan_text("Helada")] == ["Peach", "Helada"]
        assert citation("Anexo VII.2.1.B") == "Annex VII.2.1.B"
        assert citation("26ª.B.1 y 27ª") == "Conditions 26.B.1 and 27"
        assert citation("Acta 3, 10 % del total") == "Acta 3, 10 % del total"
        assert translate_stored("Pedrisco → Helada; + n.º 3") == "Hail → Frost; + n.º 3"


@pytest.mark.parametrize("language", ["es", "ca", "en"])
def test_words_are_read_alike_in_every_language(translate, language):
    with speaking(language):
        spelling = Spelling(catalogues_of(PLAN.rows), {})
        assert {spelling.read(Code("crops"), word) for word in (PEACH, "Préssec", "Peach")} == {"peach"}
        assert {spelling.read(Word(Risk), word) for word in ("Pedrisco", "Pedregada", "Hail")} == {"hail"}
        # Snow and frost were given one English name, which must not turn one into the other.
        assert [spelling.read(Word(Risk), spelling.show(Word(Risk), risk)) for risk in Risk] == list(Risk)
        assert catalogue_words(PLAN.rulebook(), "crops")(PEACH) == "peach"
        assert LANGUAGES("Catalán") == "ca"


def test_a_settlement_is_in_its_holders_language_and_keeps_it_once_approved(translate, office):
    settlement = settled(hailed_declaration())
    Holder.objects.update(language="ca")
    with speaking("en"):
        assert "Préssec" in text_of(settlement_pdf(settlement))
        approved = approve(settlement=settlement, by=user_with(MANAGER))
        Holder.objects.update(language="en")
        text = text_of(settlement_pdf(approved))
    assert ("Préssec" in text, "Annex I" in text, "Peach" in text) == (True, True, False)


def test_a_receipt_keeps_the_language_it_was_issued_in(translate, office):
    declaration = make_declaration(state="draft", cover_from=None)
    make_parcel(declaration)
    Holder.objects.update(language="ca")
    declaration.refresh_from_db()
    with speaking("en"):
        issue_receipt(declaration=declaration, by=user_with(STAFF))
    Holder.objects.update(language="en")
    declaration.refresh_from_db()
    assert "Préssec" in text_of(declaration_pdf(declaration))


def test_an_acta_is_in_the_language_that_it_recorded(translate, office):
    claim = hailed_declaration().claims.get()
    content = acta_content(claim)
    content["holder"]["language"] = "ca"
    inspection = make_inspection(claim, user_with(ADJUSTER), content=content)
    with speaking("en"):
        text = text_of(acta_pdf(inspection))
    assert ("Pòlissa" in text, "Préssec" in text) == (True, True)


def test_percent_signs_survive_extraction_and_look_up(translate, tmp_path):
    texts = ["%", "Daño (%)", "10 % del capital"]
    page = "{% load i18n %}" + "|".join(f'{{% translate "{text}" %}}' for text in texts)
    page += "|{% blocktranslate %}{{ n }} % del total{% endblocktranslate %}"
    (tmp_path / "page.html").write_text(page)
    (tmp_path / "code.py").write_text("\n".join(f"f'{{_(\"{text}\")}}'" for text in texts))
    found = marked_in([tmp_path / "page.html", tmp_path / "code.py"])
    translate({(None, entry.msgid): (f"*{entry.msgid}",) * 2 for entry in found})

    marked = [f"*{text}" for text in texts]
    with speaking("en"):
        assert [gettext(text) for text in texts] == marked
        assert Template(page).render(Context({"n": 5})).split("|") == [*marked, "*5 % del total"]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"msgstr": "%(n)s%% of it"}, []),
        ({"msgstr": ""}, ["missing"]),
        ({"msgstr": "%(n)s%% of it", "flags": ["fuzzy"]}, ["fuzzy"]),
        ({"msgstr": "%(m)s%% of it"}, ["placeholders differ"]),
        ({"msgstr": "%(n)s%% of 5 %"}, ["placeholders differ"]),
        ({"msgid": "Otro", "msgstr": "Other"}, ["missing", "stale"]),
    ],
)
def test_the_check_names_each_fault_of_a_catalogue(fields, expected):
    source = {"msgid": "%(n)s %% del total"}
    found = faults([polib.POEntry(**source | fields)], [polib.POEntry(**source)])
    assert [fault.partition(":")[0] for fault in found] == expected


def test_the_admin_reports_a_new_record_without_a_gender(signed_in):
    fields = {"name": "Rosa", "nif": "12345678Z", "language": "ca"}
    page = signed_in(STAFF).post("/admin/policies/holder/add/", fields, follow=True)
    assert "Se ha añadido «" in page.text
    assert Holder.objects.get().language == "ca"
