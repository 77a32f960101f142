"""Scatters collections over a surface. The panel is in the 3D view's sidebar."""

import bpy

from . import operators, panel, settings

CLASSES = (*settings.CLASSES, *operators.CLASSES, *panel.CLASSES)


def register() -> None:
    for kind in CLASSES:
        bpy.utils.register_class(kind)
    bpy.types.Object.dotwork = bpy.props.PointerProperty(type=settings.Scatter)


def unregister() -> None:
    del bpy.types.Object.dotwork
    for kind in reversed(CLASSES):
        bpy.utils.unregister_class(kind)
