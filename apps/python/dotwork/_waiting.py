"""Waits for the library on another thread, since Python hears Ctrl-C only between its own instructions."""

from __future__ import annotations

import contextlib
import sys
import threading
import time
from typing import Callable, Generic, TypeVar, Union

Answer = TypeVar("Answer")
# A function gets a stage's name, and how much of that stage is done, from 0 to 1.
Progress = Union[Callable[[str, float], object], bool, None]

SECONDS_BETWEEN_REPORTS = 0.05


class ProgressLine:
    """On standard error, once a run has proved to be long."""

    QUIET_SECONDS = 1.0

    def __init__(self) -> None:
        self.started, self.shown = time.monotonic(), ""

    def show(self, line: str) -> None:
        if line != self.shown:
            print(f"\r{line:{len(self.shown)}}\r", end="", file=sys.stderr, flush=True)
        self.shown = line

    def __call__(self, stage: str, done: float) -> None:
        if time.monotonic() > self.started + self.QUIET_SECONDS:
            self.show(f"dotwork: {stage} {done:.0%}")


def is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


class Call(Generic[Answer]):
    """Starts at once. `state` gives the latest stage and its share, or None."""

    def __init__(
        self,
        work: Callable[[], Answer],
        cancel: Callable[[], object],
        state: Callable[[], tuple[str, float] | None],
    ) -> None:
        self.cancel, self.state, self.ended = cancel, state, threading.Event()
        self.fault: Exception | None = None
        threading.Thread(target=self.do, args=(work,), name="dotwork").start()

    def do(self, work: Callable[[], Answer]) -> None:
        try:
            self.answer = work()
        except Exception as fault:
            self.fault = fault
        self.ended.set()

    def stop(self) -> None:
        """The library is still using Python's memory, so even a second Ctrl-C must wait."""
        while not self.ended.is_set():
            with contextlib.suppress(KeyboardInterrupt):
                self.cancel()
                self.ended.wait()

    def wait(self, progress: Progress) -> Answer:
        line = ProgressLine()
        if progress is True or (progress is None and is_watched()):
            progress = line
        try:
            while not self.ended.wait(SECONDS_BETWEEN_REPORTS):
                state = self.state()
                if callable(progress) and state:
                    progress(*state)
        finally:
            self.stop()
            line.show("")

        if self.fault:
            raise self.fault
        return self.answer
