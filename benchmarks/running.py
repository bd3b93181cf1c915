"""The season run, done by two real worker processes over Redis."""

import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from benchmarks.scratch import PEDRISCO
from claims.settlements.season import start_season_run
from common.jobs.foreground import workers_are_listening
from common.models import Job

_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_megabytes: float


class Workers:
    def __enter__(self) -> Self:
        self._process = subprocess.Popen([PEDRISCO, "worker", "--concurrency=2", "--verbosity=0"])
        return self

    def __exit__(self, *_failure: object) -> None:
        self._process.terminate()
        self._process.wait()

    def run_season(self) -> Run:
        """Timed from the request to the job's end, so splitting, queueing and concluding all count."""
        while not workers_are_listening():
            self._check_alive()
        started, peak = time.perf_counter(), 0
        job = start_season_run(plan=None, by=None).job
        while job.state == Job.State.RUNNING:
            time.sleep(_POLL_SECONDS)
            self._check_alive()
            peak = max([peak, *map(_peak_kilobytes, self._children())])
            job.refresh_from_db(fields=["state"])
        elapsed = time.perf_counter() - started
        job.refresh_from_db()
        if job.state != Job.State.DONE or job.result["failed"]:
            raise SystemExit(f"The run did not settle every policy: {job.problems or job.result}")
        return Run(elapsed, peak * 1024 / 10**6)

    def _check_alive(self) -> None:
        if self._process.poll() is not None:
            raise SystemExit("The worker stopped.")

    def _children(self) -> list[str]:
        pid = self._process.pid
        return Path(f"/proc/{pid}/task/{pid}/children").read_text().split()


def _peak_kilobytes(pid: str) -> int:
    """The kernel's high-water mark of resident memory; none for a process that has just been replaced."""
    try:
        status = Path(f"/proc/{pid}/status").read_text().splitlines()
    except OSError:
        return 0
    return next((int(line.split()[1]) for line in status if line.startswith("VmHWM")), 0)


def peak_megabytes(process: subprocess.Popen[Any]) -> float:
    """Waits for its end. `getrusage` would count the memory of this process too, which it began as."""
    peak = 0
    while process.poll() is None:
        peak = max(peak, _peak_kilobytes(str(process.pid)))
        time.sleep(_POLL_SECONDS)
    return peak / 1024
