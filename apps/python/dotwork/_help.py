"""Help, from the library's own tables."""

from __future__ import annotations

import json
import os
from typing import Any

from ._errors import UsageError
from ._job import Job, Recipe


def listed(heading: str) -> dict[str, dict[str, Any]]:
    return {entry["name"]: entry for entry in json.loads(Job().describe("catalogue"))[heading]}


def recipes() -> dict[str, dict[str, Any]]:
    """The shipped recipes by their names, each with a line `about` it."""
    return listed("recipes")


def stages() -> dict[str, dict[str, Any]]:
    """The stages by their names, each with a line `about` it, and its `keys`."""
    return listed("stages")


def brief(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(brief, value))
    if isinstance(value, dict):
        return str(value.get("name", value))
    return "none" if value is None else os.path.basename(str(value))


def recipe_help(recipe: Recipe) -> str:
    facts = json.loads(Job(recipe).describe("recipe"))
    lines = [f"{facts['name']}: {facts['about']}", ""]
    for param in facts["params"]:
        keyword = param["name"].replace("-", "_")
        lines.append(f"  {keyword:12} {param['help']} (default: {brief(param['value'])})")
    return "\n".join([*lines, "", "Every recipe also takes seed, quality, threads, out, name and set.", ""])


def help(subject: Recipe | None = None) -> None:
    """Prints the shipped recipes, the keywords of a recipe, or the keys of a stage. A name may be both."""
    if subject is None:
        print(Job().describe("recipes"), end="")
        return

    is_stage = isinstance(subject, str) and subject in stages()
    try:
        print(recipe_help(subject), end="\n" if is_stage else "")
    except UsageError:
        if not is_stage:
            raise
    if is_stage:
        print(Job().describe("stages", str(subject)), end="")
