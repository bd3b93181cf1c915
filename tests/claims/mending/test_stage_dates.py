from datetime import date, timedelta
from html import unescape
from re import search

import pytest
from django.urls import reverse
from django.utils import timezone

from claims.fieldwork.appraisals import save_appraised
from claims.models import Appraisal, Doubt
from common.jobs.runner import advance, pending_chunks
from common.models import Job
from office.roles import MANAGER, STAFF
from tests.support.actas import acta_content, make_inspection
from tests.support.api import api_as, faults
from tests.support.records import finish_jobs, make_damage, make_declaration, make_parcel, settled

SENT = {"plan": "fruit-2024", "crop": "peach", "province": 25, "comarca": "segria", "stage": "bud"}
SENT |= {"day": "2025-02-10"}
GIVEN = {"bud": "2025-02-10"}


def frosted(policy=None, appraised=None, **fields):
    """A frost in February is covered only once the buds have opened."""
    parcel = make_parcel(policy or make_declaration(), **fields)
    make_damage(parcel, 60, "frost", date(2025, 2, 20))
    if appraised:
        Appraisal.objects.create(parcel=parcel, **appraised)
    return parcel


def stages(parcel):
    return Appraisal.objects.filter(parcel=parcel).values_list("stages", flat=True).first() or {}


def sign(parcel, by, **days):
    claim = parcel.damages.get().claim
    content = acta_content(claim, parcels=[{"id": str(parcel.number), "stages": days}])
    make_inspection(claim, by, photos=0, kind="immediate", content=content)


def test_the_doubts_link_gives_the_date_and_the_jobs_page_takes_it_back(signed_in):
    clerk, parcel = signed_in(STAFF), frosted()
    policy = parcel.declaration
    assert settled(policy).net > 0
    doubt = Doubt.objects.open().get(subject="bud:peach:25:9")
    link = unescape(search(r'href="([^"]*stage-date/\?[^"]*)"', clerk.get(doubt.get_absolute_url()).text)[1])
    form = clerk.get(link).context["form"]
    typed = form.initial | {"day": "01/03/2025"}
    assert not form.errors

    page = reverse("admin:claims_doubt_stage_date")
    shown = clerk.get(page, typed).context
    assert (len(shown["reach"].blank), shown["warning"], stages(parcel)) == (1, "", {})
    assert signed_in(MANAGER).post(page, typed).status_code == 403
    clerk.post(page, typed)
    job = finish_jobs()

    assert policy.settlements.get(is_live=True).net == 0
    assert not Doubt.objects.open().exists()
    version = Appraisal.history.get()
    assert version.history_user == clerk.user
    assert version.history_change_reason == f"Fecha dada a toda la comarca · {job.pk}"

    undo = reverse("admin:claims_doubt_undo_stage_date", args=[job.pk])
    assert undo in clerk.get(job.get_absolute_url()).text
    clerk.post(undo)
    assert finish_jobs().get_absolute_url() in clerk.get(job.get_absolute_url()).text
    assert stages(parcel) == {}
    assert Doubt.objects.open().filter(subject="bud:peach:25:9").exists()


def test_only_blank_dates_of_damaged_producing_parcels_are_filled(office):
    api, policy = api_as(STAFF), make_declaration()
    blank, partly = frosted(policy), frosted(policy, {"stages": {"fruit_3cm": "2025-05-01"}})
    out_of_order = [
        frosted(policy, {"stages": {"fruit_size": "2025-02-09"}}),
        frosted(policy, {"harvested_on": date(2025, 2, 9)}),
    ]
    sign(signed := frosted(policy), api.user, bud="2025-02-12")
    beyond = [
        frosted(policy, {"stages": {"bud": "2025-02-01"}}),
        *(frosted(policy, comarca=8), frosted(policy, crop="pear"), make_parcel(policy)),
        frosted(make_declaration(), seedlings=100, insured_kg=None),
        frosted(make_declaration(state="void")),
    ]
    untouched = [*out_of_order, signed, *beyond]
    before = list(map(stages, untouched))

    reach = api.post("stage-dates/preview/", SENT).json()
    assert (reach["parcels"], reach["policies"], reach["dated"]) == (2, 1, 1)
    assert [each["id"] for each in reach["skipped"]] == [parcel.pk for parcel in (*out_of_order, signed)]
    started = api.post("stage-dates/", SENT).json()
    finish_jobs()

    result = api.get(f"stage-dates/{started['id']}/").json()["result"]
    assert result == {name: reach[name] for name in ("parcels", "policies", "skipped")}
    assert (stages(blank), stages(partly)) == (GIVEN, GIVEN | {"fruit_3cm": "2025-05-01"})
    assert list(map(stages, untouched)) == before


def test_a_date_before_an_earlier_stage_is_skipped(office):
    frosted(appraised={"stages": {"bud": "2025-03-10"}})
    reach = api_as(STAFF).post("stage-dates/preview/", SENT | {"stage": "fruit_size"}).json()
    assert reach["parcels"] == 0
    assert "10/03/2025" in reach["skipped"][0]["reason"]


def test_undoing_blanks_only_what_the_job_gave_and_nobody_changed_or_signed(office):
    api, policy = api_as(STAFF), make_declaration()
    same_day = frosted(policy, {"stages": GIVEN})
    weighed, changed, changed_back, confirmed = (frosted(policy) for _ in range(4))
    job = api.post("stage-dates/", SENT).json()["id"]
    assert "sigue en curso" in api.post(f"stage-dates/{job}/undo/").json()["message"]
    finish_jobs()
    other = {"stages": {"bud": "2025-02-11"}}
    edits = ((weighed, {"expected_kg": 30000}), (changed, other), (changed_back, other))
    for parcel, values in (*edits, (changed_back, {"stages": GIVEN})):
        appraisal = Appraisal.objects.get(parcel=parcel)
        vars(appraisal).update(values)
        save_appraised(appraisal, by=api.user)
    sign(confirmed, api.user, **GIVEN)

    api.post(f"stage-dates/{job}/undo/")
    result = finish_jobs().result

    assert (stages(weighed), Appraisal.objects.get(parcel=weighed).expected_kg) == ({}, 30000)
    assert [stages(parcel) for parcel in (same_day, changed_back, confirmed)] == [GIVEN] * 3
    assert stages(changed) == other["stages"]
    assert [each["id"] for each in result["skipped"]] == [changed.pk, changed_back.pk, confirmed.pk]

    api.post("stage-dates/", SENT)
    finish_jobs()
    api.post(f"stage-dates/{job}/undo/")
    assert finish_jobs().result["parcels"] == 0
    assert stages(weighed) == GIVEN


def test_an_interrupted_job_resumes_and_respects_a_date_typed_meanwhile(office, settings):
    settings.PARCELS_PER_CHUNK = 1
    api, parcels = api_as(STAFF), [frosted() for _ in range(3)]
    job = Job.objects.get(pk=api.post("stage-dates/", SENT).json()["id"])
    advance(job.pk, pending_chunks(job)[0], worker="test")
    Job.objects.update(state="failed")
    Appraisal.objects.create(parcel=parcels[1], stages={"bud": "2025-02-01"})

    resumed = api.post(f"stage-dates/{job.pk}/resume/").json()

    assert (resumed["state"], resumed["done"], resumed["total"]) == ("running", 1, 3)
    assert finish_jobs().result["parcels"] == 2
    assert list(map(stages, parcels)) == [GIVEN, {"bud": "2025-02-01"}, GIVEN]


@pytest.mark.parametrize(("day", "warns"), [("2025-03-15", False), ("2025-03-16", True)])
def test_a_date_outside_the_plans_window_is_warned_of(office, day, warns):
    assert bool(api_as(STAFF).post("stage-dates/preview/", SENT | {"day": day}).json()["warning"]) == warns


def test_what_cannot_be_is_refused_by_its_field(office):
    api, tomorrow = api_as(STAFF), str(timezone.localdate() + timedelta(1))
    for field, value in (("day", tomorrow), ("crop", "rice"), ("comarca", "Babia"), ("comarca", "99")):
        assert faults(api.post("stage-dates/", SENT | {field: value})) == (422, {field})
    assert "Ninguna parcela" in api.post("stage-dates/", SENT).json()["message"]
    assert api_as(MANAGER).post("stage-dates/", SENT).status_code == 403
    assert not Job.objects.exists()
