"""What an artist sets. A surface keeps its own settings, so they are saved with the file."""

# Blender declares a property by a call in the place of its type.
# mypy: disable-error-code="valid-type"

import math

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

MOST_KINDS = 32


class Kind(bpy.types.PropertyGroup):
    collection: PointerProperty(
        name="Collection",
        type=bpy.types.Collection,
        description="Each object or collection in it is one variant, with its origin at its foot",
    )
    share: FloatProperty(name="Share", default=1, min=0, soft_max=10, description="Its part of the objects")
    size: FloatVectorProperty(
        name="Size",
        size=2,
        default=(0.8, 1.2),
        min=0.0001,
        soft_max=5,
        description="The least and the greatest, against the size that it was made in",
    )
    footprint: FloatProperty(
        name="Footprint", min=0, subtype="DISTANCE", description="A radius that no other footprint may enter"
    )
    lean: FloatProperty(
        name="Lean", min=0, max=1, subtype="FACTOR", description="From upright to the surface's normal"
    )
    clump: FloatProperty(
        name="Clump", min=0, max=1, subtype="FACTOR", description="How much it keeps to clumps"
    )
    max_slope: FloatProperty(
        name="Steepest",
        default=math.pi,
        min=0,
        max=math.pi,
        subtype="ANGLE",
        description="It thins out on steeper ground",
    )
    density: StringProperty(name="Density", description="A vertex group: it grows where the weight is high")


class Scatter(bpy.types.PropertyGroup):
    kinds: CollectionProperty(type=Kind)
    active_kind: IntProperty()
    count: IntProperty(name="Objects", default=1000, min=1, max=10_000_000, soft_max=200_000)
    seed: IntProperty(name="Seed", min=0)
    flip: BoolProperty(name="Mirror Half", default=True)
    quality: EnumProperty(
        name="Quality",
        default="normal",
        items=[("draft", "Draft", ""), ("normal", "Normal", ""), ("best", "Best", "")],
    )


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __package__
    # Nothing reads it, since the add-on carries its library. Scripts for release 1.1 set it.
    program: StringProperty(options={"HIDDEN"})


CLASSES = (Kind, Scatter, Preferences)
