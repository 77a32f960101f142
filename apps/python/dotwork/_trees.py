"""Recipes and values, as the library takes them. A node keeps its items alive."""

from __future__ import annotations

import json
import numbers
import os
from collections.abc import Mapping
from typing import Any

from . import _library as c
from ._errors import UsageError


def branch(kind: int, items: list[c.Node], **place: int) -> c.Node:
    return c.Node(kind, items=(c.Node * len(items))(*items), count=len(items), **place)


def tree_of_yaml(node: Any, known: dict[int, c.Node]) -> c.Node:
    """Of what PyYAML composes. Aliases share their nodes, so that they cannot multiply here."""
    if node is None:
        raise ValueError("it is empty")
    if id(node) in known:
        return known[id(node)]

    place = {"line": node.start_mark.line + 1, "column": node.start_mark.column + 1}
    if node.id == "scalar":
        tree = c.Node(c.QUOTED_TEXT if node.style else c.TEXT, text=c.to_bytes(node.value), **place)
    elif node.id == "sequence":
        tree = branch(c.LIST, [tree_of_yaml(item, known) for item in node.value], **place)
    else:
        tree = branch(c.MAP, [tree_of_yaml(item, known) for pair in node.value for item in pair], **place)
    known[id(node)] = tree
    return tree


def plain(value: Any, depth: int = 0) -> Any:
    """As texts, in lists and dicts."""
    if depth > 100:
        raise UsageError("a value is nested too deeply, or holds itself")
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {plain(str(key)): plain(item, depth + 1) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [plain(item, depth + 1) for item in value]

    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, os.PathLike):
        return os.path.abspath(os.fsdecode(value))
    if not isinstance(value, (str, numbers.Number)):
        raise UsageError(f"a value of the type {type(value).__name__} cannot stand here")
    if "\0" in str(value):
        raise UsageError("a text cannot hold a null character")
    return str(value)


def tree_of_plain(value: Any) -> c.Node:
    if isinstance(value, dict):
        return branch(c.MAP, [tree_of_plain(item) for pair in value.items() for item in pair])
    if isinstance(value, list):
        return branch(c.LIST, [tree_of_plain(item) for item in value])
    return c.Node(c.TEXT, text=c.to_bytes(value))


def flag_text(value: Any) -> str:
    """As it would be typed on the command line."""
    value = plain(value)
    if isinstance(value, str):
        return value
    if value and isinstance(value, list) and all(isinstance(item, str) and "," not in item for item in value):
        return ",".join(value)
    return json.dumps(value, ensure_ascii=False)
