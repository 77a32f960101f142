"""Runs dotwork, and reads what it measured."""

import json
import os
import re
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / os.environ.get("DOTWORK_BUILD", "build") / "dotwork"
SAMPLES = ROOT / "samples"
RELEASE_COMMIT = "bcc2d9c"
_scratch = tempfile.TemporaryDirectory()
WORK = Path(_scratch.name)


@dataclass
class Run:
    seconds: float  # the whole process
    megabytes: float
    summary: str

    def figure(self, pattern: str) -> float:
        found = re.search(pattern, self.summary)
        return float(found[1]) if found else float("nan")

    @property
    def solving(self) -> float:
        return self.figure(r"placed .* in ([\d.]+) s")

    @property
    def nanoseconds(self) -> float:
        """Of the clock, for a point in a slice."""
        return 1e9 * self.solving / self.figure(r"([\d.e+]+) point-slices")


def run(command: str, repeats: int = 1, program: Path = PROGRAM) -> Run:
    """The fastest of `repeats` runs of `dotwork run COMMAND`, in the work folder; CSV by default."""
    recipe, *flags = command.split()
    words = ["time", "-f", "%M", "-o", "peak", str(program), "run", recipe, "--formats", "csv", *flags]
    runs = []
    for _ in range(repeats):
        started = time.perf_counter()
        summary = subprocess.run(words, cwd=WORK, check=True, stdout=subprocess.PIPE, text=True).stdout
        runs.append(Run(time.perf_counter() - started, int((WORK / "peak").read_text()) / 1024, summary))
    return min(runs, key=lambda one: one.seconds)


def run_twice_at_once(command: str) -> float:
    """Seconds until both have ended."""
    started = time.perf_counter()
    words = [str(PROGRAM), "run", *command.split(), "--quiet", "--out"]
    for running in [subprocess.Popen([*words, folder], cwd=WORK) for folder in ("one", "two")]:
        if running.wait():
            raise subprocess.CalledProcessError(running.returncode, words)
    return time.perf_counter() - started


def build_release() -> Path | None:
    """Builds the last release from the history, once. None if this copy of the source has no history."""
    folder = PROGRAM.parent / f"release-{RELEASE_COMMIT}"
    if not (folder / "Makefile").exists():
        source = subprocess.run(["git", "archive", RELEASE_COMMIT], cwd=ROOT, capture_output=True)
        if source.returncode:
            return None
        folder.mkdir(exist_ok=True)
        subprocess.run(["tar", "x"], cwd=folder, input=source.stdout, check=True)

    settings = {"PATH": os.environ["PATH"], "CUDA": "0"}
    subprocess.run(["make", "build/dotwork"], cwd=folder, env=settings, check=True, stdout=subprocess.DEVNULL)
    return folder / "build/dotwork"


def cancelling_delay(command: str, after: float) -> float | None:
    """Seconds from Ctrl-C, sent that long into a run, until the process has gone. None if it ended first."""
    words = [str(PROGRAM), "run", *command.split(), "--quiet", "--out", "cancelled"]
    with subprocess.Popen(
        words, cwd=WORK, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as running:
        time.sleep(after)
        sent = time.perf_counter()
        running.send_signal(signal.SIGINT)
        status = running.wait()
    if status > 0:
        raise subprocess.CalledProcessError(status, words)
    return time.perf_counter() - sent if status else None


def mean_scores(recipe: str, flags: str) -> dict[str, float]:
    """The measure stage's mean row for the points that a recipe last wrote."""
    run(f"measure --csv output/{recipe}.csv {flags} --formats json")
    scores: dict[str, float] = json.loads((WORK / "output/measure.json").read_text())["mean"]
    return scores
