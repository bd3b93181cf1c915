import json
from datetime import date
from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse
from shapely.geometry import mapping

from claims.models import Appraisal, Claim, Damage, Event, Settlement
from claims.settlements.approval import approve
from claims.settlements.drafts import settle_declarations
from common.importing.batch import Batch
from common.importing.history import LOADED, UNDONE, last_version_id
from common.importing.loads import record_load
from common.importing.queue import start_undo
from common.importing.report import ImportReport
from common.jobs.kinds import job_kind
from common.models import Job
from common.problems import Refused
from office.roles import AUDITOR, MANAGER, STAFF
from parcels.models import Municipality, Recinto
from policies.models import Declaration, Holder, HolderSeason, InsuredParcel, ParcelSeason
from tests.support import issuing
from tests.support.actas import make_inspection
from tests.support.loads import load, obstacles, undo
from tests.support.outlines import rectangle
from tests.support.records import (
    DATA,
    finish_jobs,
    hailed_declaration,
    make_damage,
    revise_damage,
    settled,
    user_with,
)
from tests.support.sheets import appraisals, declarations

CLEAN_TOTAL = Decimal("38343.76")


@pytest.fixture
def root(office):
    yield User.objects.create_superuser("marta")
    connection.check_constraints()


@pytest.fixture
def policy(root):
    load("declarations", declarations(), root)
    return Declaration.objects.get()


def sample(name):
    return (DATA / "office-files" / f"{name}.csv").read_bytes()


def settle_all():
    settle_declarations(ids=list(Declaration.objects.values_list("pk", flat=True)))


def total():
    return sum(settlement.net for settlement in Settlement.objects.filter(is_live=True))


def rewritten(record, **values):
    """A load that changes a stored record in a way that no column of today's files does."""
    intake = SimpleNamespace(report=ImportReport(), by=None, on_progress=lambda *progress: None)
    batch = Batch(type(record), intake)
    batch.put(record, values)
    batch.save()
    intake.report.written[record._meta.label][1] = last_version_id(type(record))
    kind = type(job_kind("import_appraisals"))
    return record_load(kind, name="a.csv", result={"written": intake.report.written}, by=None)


def test_undoing_the_samples_in_turn_follows_the_money_back_to_nothing(root):
    policies, damages = (
        load(kind, sample(name), root)
        for kind, name in [("declarations", "declaraciones"), ("appraisals", "peritaciones")]
    )
    redated = load("appraisals", sample("redated"), root)
    settle_all()
    assert total() == Decimal("55750.21")
    assert "Depende de" in obstacles(policies)
    undo(redated)
    assert total() == CLEAN_TOTAL
    undo(damages)
    assert (total(), Claim.objects.count(), Appraisal.objects.count()) == (0, 0, 0)
    undo(policies)
    assert not any(model.objects.exists() for model in (Holder, Declaration, InsuredParcel, Settlement))


def test_a_changed_price_is_restored_with_its_draft_and_a_history_of_its_own(root, policy):
    make_damage(policy.parcels.get())
    job = load("declarations", declarations({"precio_kg": "0,40"}), root)
    assert settled(policy).net == 3600
    undo(job, root)
    assert total() == 4500
    version = policy.parcels.get().history.latest()
    assert (version.price, version.history_user, version.history_change_reason) == (
        Decimal("0.5"),
        root,
        UNDONE,
    )


def test_undoing_a_later_load_clears_the_way_for_an_earlier_one(root, policy):
    first, second = (load("appraisals", appraisals({"dano_pct": pct}), root) for pct in ("25", "30"))
    assert "Ha cambiado después de la carga. (marta, " in obstacles(first)
    undo(second)
    undo(first)
    assert not Damage.objects.exists()


def test_undoing_a_correction_leaves_the_approved_settlement_as_the_live_one(root, policy):
    make_damage(policy.parcels.get())
    approved = approve(settlement=settled(policy), by=root)
    job = load("appraisals", appraisals({"dano_pct": "30"}), root)
    assert settled(policy).amount_due == 900
    undo(job)
    assert policy.settlements.get(is_live=True) == approved


def test_a_claim_that_the_load_closed_awaits_its_appraisal_again(root, policy):
    claim = Claim.objects.create(
        declaration=policy, risk="hail", occurred_on=date(2025, 7, 5), state="notified"
    )
    claim.parcels.add(policy.parcels.get())
    job = load("appraisals", appraisals({"fecha_comunicacion": "06/07/2025"}), root)
    assert (claim.history.latest().state, claim.history.latest().history_change_reason) == (
        "appraised",
        LOADED,
    )
    undo(job)
    claim.refresh_from_db()
    assert (claim.state, claim.notified_on, claim.inspection_due_on) == ("notified", None, None)
    assert claim.events.last().kind == Event.Kind.REOPENED


@pytest.mark.parametrize(
    ("kind", "model", "template"),
    [
        ("history", HolderSeason, "nif;linea;cosecha;prima;indemnizacion\n14167864W;300;2022;900;{}\n"),
        (
            "parcel_history",
            ParcelSeason,
            "linea;cosecha;sigpac;cultivo;superficie_ha;produccion_kg\n300;2022;25:900:0:0:1:1;Melocotón;2;{}\n",
        ),
        ("territory", Municipality, "provincia;municipio;nombre;codigo_ine\n25;900;Lleida;{}\n"),
        ("sigpac", Recinto, "sigpac;superficie_m2\n25:900:0:0:7:7:7;{}\n"),
    ],
)
def test_the_other_importers_are_undone_one_load_after_another(root, policy, kind, model, template):
    states, jobs = [], []
    for figure in (25120, 25121):
        states.append(list(model.objects.values()))
        jobs.append(load(kind, template.format(figure).encode(), root))
    for job, before in zip(reversed(jobs), reversed(states), strict=True):
        assert list(model.objects.values()) != before
        undo(job)
        assert list(model.objects.values()) == before


def layer(width):
    feature = {
        "type": "Feature",
        "properties": {"sigpac": "25:900:0:0:1:1:1"},
        "geometry": mapping(rectangle(width=width)),
    }
    return json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()


def test_a_recinto_with_no_history_gets_back_its_outline_and_then_none(root, policy):
    registered = Recinto.objects.values().get()
    first = load("sigpac", layer(200), root)
    outlined = Recinto.objects.values().get()
    undo(load("sigpac", layer(300), root))
    assert Recinto.objects.values().get() == outlined
    undo(first)
    assert Recinto.objects.values().get() == registered


def test_a_loaded_recinto_that_is_now_insured_stays_without_its_data(root):
    job = load("sigpac", layer(200), root)
    load("declarations", declarations(), root)
    undo(job)
    assert list(Recinto.objects.values_list("reference", "outline")) == [("25:900:0:0:1:1:1", None)]


@pytest.mark.parametrize(
    ("later", "cause"),
    [
        (
            lambda policy, by: approve(settlement=settled(policy), by=user_with(MANAGER, "pere")),
            "Se ha aprobado después de la carga. (pere, ",
        ),
        (
            lambda policy, by: make_inspection(policy.claims.get(), by, photos=0),
            "Se ha firmado después de la carga. (marta, ",
        ),
        (lambda policy, by: revise_damage(policy, 40, by), "Ha cambiado después de la carga. (marta, "),
        (lambda policy, by: Damage.objects.get().delete(), "después se ha borrado"),
        (lambda policy, by: Claim.objects.update(state="disputed"), "tasación contradictoria"),
    ],
)
def test_later_work_prevents_it(root, policy, later, cause):
    make_damage(policy.parcels.get())
    job = load("appraisals", appraisals({"dano_pct": "30"}), root)
    assert not obstacles(job)
    later(policy, root)
    assert cause in obstacles(job)
    with pytest.raises(Refused):
        start_undo(job, by=root, reason="No")


def test_only_a_receipt_issued_after_its_holder_was_changed_prevents_it(root):
    policy = issuing.draft()
    earlier = rewritten(policy.holder, address="Calle Mayor, 1")
    issuing.issue(policy, root)
    assert "Se ha emitido después de la carga. (marta, " in obstacles(earlier)
    assert not obstacles(rewritten(policy.holder, address="Calle Mayor, 2"))


def test_a_policy_with_claims_does_not_go_back_to_being_a_draft(root):
    load("declarations", declarations({"fecha_efecto": None}), root)
    job = load("declarations", declarations(), root)
    make_damage(InsuredParcel.objects.get())
    assert "volvería a ser un borrador" in obstacles(job)


def test_a_redated_claim_gets_its_date_back_unless_another_has_taken_it(root):
    policy = hailed_declaration()
    job = rewritten(policy.claims.get(), occurred_on=date(2025, 7, 6))
    rival = Claim.objects.create(declaration=policy, risk="hail", occurred_on=date(2025, 7, 5))
    assert "Quedaría repetido" in obstacles(job)
    rival.delete()
    undo(job)
    assert policy.claims.get().occurred_on == date(2025, 7, 5)


def test_a_moved_damage_does_not_go_back_to_a_claim_that_is_gone(root):
    policy = hailed_declaration()
    left, other = (
        policy.claims.get(),
        Claim.objects.create(declaration=policy, risk="hail", occurred_on=date(2025, 7, 6)),
    )
    job = rewritten(Damage.objects.get(), claim_id=other.pk)
    assert not obstacles(job)
    left.delete()
    assert "ya no existe" in obstacles(job)


def test_nothing_is_undone_if_a_policy_could_no_longer_be_settled(root, policy):
    job = load("declarations", declarations({"superficie_ha": "3"}), root)
    make_damage(policy.parcels.get(), affected_area_ha=3)
    start_undo(job, by=root, reason="No")
    assert "no se podría liquidar" in finish_jobs().problems[0]["message"]
    assert policy.parcels.get().area_ha == 3


def test_an_edit_made_while_the_undoing_was_queued_stops_it(root, policy):
    start_undo(load("appraisals", appraisals(), root), by=root, reason="No")
    revise_damage(policy, 40)
    assert finish_jobs().state == Job.State.REFUSED
    assert Damage.objects.get().pct == 40


def test_the_page_confirms_asks_why_and_then_says_who_undid_it(signed_in):
    staff = signed_in(STAFF)
    job = load("declarations", declarations(), staff.user)
    url = reverse("admin:common_job_undo", args=[job.pk])
    assert url in staff.get(job.get_absolute_url()).text
    assert signed_in(AUDITOR).post(url, {"reason": "No"}).status_code == 403
    assert "Se borran" in staff.post(url, {"reason": " "}).text
    assert "Deshacer la carga de a.csv" in staff.post(url, {"reason": "Otro año"}, follow=True).text
    assert "La carga se ha deshecho." in staff.get(finish_jobs().get_absolute_url()).text
    page = staff.get(job.get_absolute_url()).text
    assert (f"({staff.user})" in page, "Otro año" in page, url in page) == (True, True, False)
    assert "ya se ha deshecho" in staff.post(url, {"reason": "Otra vez"}).text


def test_the_command_undoes_a_load_and_says_why_it_cannot_undo_other_jobs(root, capsys):
    preview = load("declarations", declarations(), root, dry_run=True)
    job, repeated = (load("declarations", declarations(), root) for _time in range(2))
    call_command("undo_import", job.pk, "--dry-run")
    assert Declaration.objects.exists()
    call_command("undo_import", job.pk)
    assert "Asegurados: se borran 1, se restauran 0" in capsys.readouterr().out
    assert not Declaration.objects.exists()
    causes = {
        Job.objects.first().pk: "deshace una carga",
        job.pk: "ya se ha deshecho",
        preview.pk: "solo una comprobación",
        repeated.pk: "no cambió nada",
        record_load(type(job.handler), name="a.csv", result={}, by=None).pk: "no anotaba",
        Job.objects.create(kind=job.kind, state="refused").pk: "se rechazó",
        Job.objects.create(kind="claims.season", state="done").pk: "no es la carga",
        10**30: "No existe",
    }
    for pk, cause in causes.items():
        with pytest.raises(CommandError, match=cause):
            call_command("undo_import", pk)


def test_a_long_load_is_looked_through_by_the_job_that_undoes_it(root, policy, monkeypatch):
    monkeypatch.setattr("common.importing.loads._MOST_VERSIONS_WHILE_WAITING", 1)
    job = load("appraisals", appraisals(), root)
    rewritten(Damage.objects.get(), pct=30)
    assert not obstacles(job)
    start_undo(job, by=root, reason="Otro año")
    refused = finish_jobs()
    assert (refused.state, Damage.objects.get().pct) == (Job.State.REFUSED, 30)
    assert "Ha cambiado después" in refused.problems[0]["message"]
