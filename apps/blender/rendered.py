"""A surface as a render has it, which may differ from the viewport's."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy

# By a modifier's type: its setting for the viewport, and that for a render.
DETAIL = {
    "SUBSURF": ("levels", "render_levels"),
    "MULTIRES": ("levels", "render_levels"),
    "SCREW": ("steps", "render_steps"),
    "OCEAN": ("viewport_resolution", "resolution"),
}


def paired_settings(scene: bpy.types.Scene, surface: bpy.types.Object) -> Iterator[tuple[Any, str, str]]:
    yield scene.render, "simplify_subdivision", "simplify_subdivision_render"
    for modifier in surface.modifiers:
        yield modifier, "show_viewport", "show_render"
        if modifier.type in DETAIL:
            yield modifier, *DETAIL[modifier.type]


@contextmanager
def as_rendered(context: bpy.types.Context, surface: bpy.types.Object) -> Iterator[bpy.types.Object]:
    """Blender evaluates for a render only by rendering, which would replace the artist's last picture.
    So the viewport borrows the render's settings for a moment."""
    borrowed = []
    try:
        for owner, viewport, render in paired_settings(context.scene, surface):
            if getattr(owner, viewport) != getattr(owner, render):
                borrowed.append((owner, viewport, getattr(owner, viewport)))
                setattr(owner, viewport, getattr(owner, render))
        yield surface.evaluated_get(context.evaluated_depsgraph_get())
    finally:
        for owner, viewport, value in borrowed:
            setattr(owner, viewport, value)
