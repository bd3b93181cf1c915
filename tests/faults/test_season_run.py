"""Whatever befalls a run, it ends in the settlements of an undisturbed one."""

import os
import signal
import subprocess

import pytest

from tests.faults.season import START_A_RUN, Season
from tests.support.installation import wait_until

pytestmark = pytest.mark.database


def children_of(process):
    listing = subprocess.run(["ps", "-A", "-o", "pid=,ppid="], capture_output=True, text=True, check=True)
    pairs = (map(int, line.split()) for line in listing.stdout.splitlines())
    return [pid for pid, parent in pairs if parent == process.pid]


def test_a_chunk_whose_process_is_killed_is_done_by_its_replacement(season, undisturbed):
    worker = season.start_worker("--concurrency=1")
    with season.held_midway():
        season.start_run()
        season.wait_until_stopped_midway()
        (child,) = children_of(worker)
        os.kill(child, signal.SIGKILL)

    season.wait_for_the_end()
    assert season.settlements() == undisturbed


def test_a_run_whose_worker_is_killed_is_finished_by_the_next_worker(season, undisturbed):
    worker = season.start_worker("--concurrency=1")
    with season.held_midway():
        season.start_run()
        season.wait_until_stopped_midway()
        season.kill(worker)
    assert season.job_states() == ["running"]

    season.start_worker("--concurrency=2")

    season.wait_for_the_end()
    assert season.settlements() == undisturbed


def test_a_run_whose_broker_loses_its_queue_ends_with_one_resume(season, broker, undisturbed):
    worker = season.start_worker("--concurrency=1")
    with season.held_midway():
        season.start_run()
        season.wait_until_stopped_midway()
        broker.kill()
        broker.start()
    wait_until(lambda: worker.log.read_text().count("Connected to redis") > 1, "the worker to reconnect")
    assert season.job_states() == ["running"]

    assert "Reanudada" in season.run("resume").stdout

    season.wait_for_the_end()
    assert season.settlements() == undisturbed


def test_a_run_started_while_the_broker_is_down_says_so_and_is_resumed(season, broker, undisturbed):
    broker.kill()
    season.start("shell", "-c", START_A_RUN).wait()
    assert season.job_states() == ["failed"]
    (job,) = season.column("SELECT max(id) FROM common_job")

    broker.start()
    season.run("resume", job)
    season.start_worker("--concurrency=1")

    season.wait_for_the_end()
    assert season.settlements() == undisturbed


def test_a_chunk_delivered_twice_is_done_once(season, undisturbed):
    worker = season.start_worker("--concurrency=2")
    with season.held_midway():
        season.start_run()
        season.wait_until_stopped_midway()
        season.run("resume")
        wait_until(lambda: len(season.blocked()) == 2, "both deliveries to be under way at once")

    season.wait_for_the_end()

    def every_delivery_has_ended():
        log = worker.log.read_text()
        return log.count("] received") == log.count("] succeeded")

    wait_until(every_delivery_has_ended, "the second delivery")
    assert season.settlements() == undisturbed


def test_a_chunk_whose_connection_is_dropped_is_retried_on_a_new_one(season, undisturbed):
    worker = season.start_worker("--concurrency=1")
    with season.held_midway():
        season.start_run()
        for _drop in range(2):
            season.wait_until_stopped_midway()
            assert season.drop_connections()

    season.wait_for_the_end()
    assert "Retry in" in worker.log.read_text()
    assert season.settlements() == undisturbed


def test_two_runs_started_at_once_go_one_after_the_other(season, undisturbed):
    season.start_worker("--concurrency=2")
    with season.held_midway():
        with season.connect() as gate:
            gate.execute("LOCK common_job IN SHARE MODE")
            commands = [season.start("settle") for _ in range(2)]
            wait_until(lambda: len(season.blocked()) == 2, "both to be about to start a run")
        wait_until(lambda: any("ya estaba en curso" in each.log.read_text() for each in commands), "a loser")
        assert season.job_states() == ["running"]

    assert [command.wait(120) for command in commands] == [0, 0]
    assert season.job_states() == ["done", "done"]
    assert season.settlements() == undisturbed


def halve_damages(season, declarations):
    season.python(
        f"for damage in Damage.objects.filter(claim__declaration__in={declarations}):\n"
        "    damage.pct = int(damage.pct) // 2\n"
        "    damage.save()"
    )


def test_appraisals_edited_during_a_run_are_settled_as_edited(
    season, template, undisturbed, tmp_path_factory
):
    owed = [declaration for declaration, _state, _live, net, *_rest in undisturbed if net]
    edited = [owed[0], owed[-1]]
    with Season(tmp_path_factory.mktemp("edited-before"), template) as quiet:
        halve_damages(quiet, edited)
        quiet.run("settle")
        expected = quiet.settlements()
    assert [row[0] for row in expected if row not in undisturbed] == edited

    season.start_worker("--concurrency=1")
    with season.held_midway():
        season.start_run()
        season.wait_until_stopped_midway()
        halve_damages(season, edited)

    season.wait_for_the_end()
    assert season.settlements("is_live") == expected
    # Only the one that had been settled before the edit leaves a replaced draft.
    assert [row[:2] for row in season.settlements("NOT is_live")] == [(edited[0], "replaced")]
