"""The solver by itself, with no recipe."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from ctypes import pointer
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _library as c
from ._errors import Error, InputWarning, UsageError
from ._waiting import Call, Progress

# Each is in the order of its enum in fsot.h.
Domain = Literal["bounded", "toroidal", "disc"]
Blend = Literal["mix", "transport"]
Solver = Literal["fast", "paper"]
Quality = Literal["normal", "draft", "best"]
Backend = Literal["auto", "cpu", "cuda"]
SOLVED, INVALID = range(2)
MOST_POINTS, MOST_DIMENSIONS = 50_000_000, 8


@dataclass
class Class:
    """Points that are to be evenly spread together. Point i of n has the class coordinate (i + 0.5) / n.

    `knots` are the corners (coordinate, value) of a function over that, and it is zero elsewhere; None takes
    all points. Every subset that a threshold on it selects is spread over the `target`: a density's index, or
    several with their shares, as in `{0: 1, 1: 3}`; None is uniform.
    """

    knots: Sequence[tuple[float, float]] | None = None
    target: int | Mapping[int, float] | None = None
    weight: float = 1

    @classmethod
    def box(
        cls, start: float, end: float, target: int | Mapping[int, float] | None = None, weight: float = 1
    ) -> Class:
        """The points from one class coordinate to another."""
        return cls([(start, 1), (end, 1)], target, weight)


def choice(name: str, value: str, kind: Any) -> int:
    if value not in get_args(kind):
        raise UsageError(f"{name} must be one of {', '.join(get_args(kind))}, not {value!r}")
    return get_args(kind).index(value)


def within(name: str, value: int, least: int, most: int) -> int:
    """ctypes would wrap a number that is too large."""
    if not least <= value <= most or value != int(value):
        raise UsageError(f"{name} must be a whole number from {least} to {most}, not {value}")
    return int(value)


def floats(name: str, values: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float32]:
    array = np.array(values, np.float32, order="C")
    if array.shape != shape:
        raise UsageError(f"the shape of {name} must be {shape}, not {array.shape}")
    return array


def solver_class(given: Class) -> c.SolverClass:
    made = c.SolverClass(weight=given.weight)
    if given.knots is not None:
        made.knots = (c.Knot * len(given.knots))(*(c.Knot(*knot) for knot in given.knots))
        made.knot_count = len(given.knots)
    if given.target is not None:
        shares = given.target if isinstance(given.target, Mapping) else {given.target: 1}
        made.target = (c.Term * len(shares))(*(c.Term(*term) for term in shares.items()))
        made.term_count = len(shares)
    return made


def as_grid(values: ArrayLike) -> NDArray[np.float32]:
    grid = np.ascontiguousarray(values, np.float32)
    if grid.ndim != 2 or not grid.size:
        raise UsageError(f"the shape of a density or a mask is (height, width), not {grid.shape}")
    return grid


def as_grids(densities: Any) -> list[NDArray[np.float32]]:
    if densities is None or not len(densities):
        return []
    is_one = np.ndim(densities[0]) < 2
    return [as_grid(values) for values in ([densities] if is_one else densities)]


def density_of(grid: NDArray[np.float32]) -> c.Density:
    return c.Density(grid.shape[1], grid.shape[0], grid.ctypes.data)


class Solving:
    """The solver asks it whether to go on."""

    def __init__(self) -> None:
        self.done, self.is_cancelled = 0.0, False

    def continues(self, user: int, done: float) -> bool:
        self.done = done
        return not self.is_cancelled

    def cancel(self) -> None:
        self.is_cancelled = True


def call_solver(
    problem: c.Problem, options: c.Options, points: NDArray[np.float32], progress: Progress
) -> None:
    solving, report = Solving(), c.SolverReport()
    options.progress = c.Continues(solving.continues)
    call = Call(
        lambda: c.library.fsot_solve(problem, options, points.ctypes.data, report),
        solving.cancel,
        lambda: ("solve", solving.done),
    )
    status = call.wait(progress)
    if status != SOLVED:
        raise (UsageError if status == INVALID else Error)(report.message.decode())
    if report.message:
        warnings.warn(report.message.decode(), InputWarning, stacklevel=3)


def solve(
    count: int,
    classes: Sequence[Class] | None = None,
    densities: Sequence[ArrayLike] | NDArray[Any] | None = None,
    *,
    dimensions: int = 2,
    domain: Domain = "bounded",
    aspect: float | None = None,
    mask: ArrayLike | None = None,
    blend: Blend = "mix",
    solver: Solver = "fast",
    quality: Quality = "normal",
    seed: int = 0,
    threads: int = 0,
    backend: Backend = "auto",
    steps: int = 0,
    slices: int = 0,
    axis_share: float = 0,
    start: ArrayLike | None = None,
    mobility: ArrayLike | None = None,
    progress: Progress = None,
) -> NDArray[np.float32]:
    """Places points as `fsot_solve` does. Returns count x dimensions coordinates, each from 0 to under 1.

    `densities` is one array of height x width values, or several; more points go where the values are high.
    Without `classes`, all points follow the first. `aspect`, the width over the height, is by default that
    one's. No point ends where `mask` is zero. With `start`, the points begin there, and `mobility` frees each
    by a share from 0 to 1. fsot.h explains the other keywords, and `run` explains `progress`.
    """
    grids = as_grids(densities)
    shape = within("count", count, 1, MOST_POINTS), within("dimensions", dimensions, 1, MOST_DIMENSIONS)
    problem = c.Problem(*shape, choice("domain", domain, Domain), blend=choice("blend", blend, Blend))
    if grids:
        problem.densities = (c.Density * len(grids))(*map(density_of, grids))
        problem.density_count = len(grids)
    if classes:
        problem.classes = (c.SolverClass * len(classes))(*map(solver_class, classes))
        problem.class_count = len(classes)
    if mask is not None:
        grids.append(as_grid(mask))
        problem.mask = pointer(density_of(grids[-1]))
    problem.aspect = aspect or (grids[0].shape[1] / grids[0].shape[0] if grids else 0)

    options = c.Options(
        choice("solver", solver, Solver),
        choice("quality", quality, Quality),
        within("seed", seed, 0, 2**64 - 1),
        within("threads", threads, 0, 1024),
        choice("backend", backend, Backend),
        steps=within("steps", steps, 0, 2**31 - 1),
        slices=within("slices", slices, 0, 2**31 - 1),
        axis_share=axis_share,
        warm_start=start is not None,
    )
    points = np.empty(shape, np.float32) if start is None else floats("start", start, shape)
    if mobility is not None:
        freedom = floats("mobility", mobility, shape[:1])
        options.mobility = freedom.ctypes.data

    call_solver(problem, options, points, progress)
    return points
