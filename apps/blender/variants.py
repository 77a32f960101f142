"""What in a collection is scattered as one thing."""

from dataclasses import dataclass

import bpy
from mathutils import Vector


@dataclass
class Variant:
    parts: list[bpy.types.Object]
    # What stands on the surface: an object's origin, or a place in the world.
    foot: bpy.types.Object | Vector


def top_parent(part: bpy.types.Object, among: set[bpy.types.Object]) -> bpy.types.Object:
    top, ancestor = part, part.parent
    while ancestor:
        top = ancestor if ancestor in among else top
        ancestor = ancestor.parent
    return top


def find_variants(collection: bpy.types.Collection) -> list[Variant]:
    """Each object with its children, and each collection within. A child goes with its parent."""
    everything = set(collection.all_objects)
    families: dict[bpy.types.Object, list[bpy.types.Object]] = {}
    for part in collection.all_objects:
        families.setdefault(top_parent(part, everything), []).append(part)

    variants = [Variant(families[top], top) for top in collection.objects if top in families]
    for inner in collection.children:
        tops = [top for top in inner.all_objects if top in families]
        if not tops:
            continue
        lowest = min(tops, key=lambda top: top.matrix_world.translation.z)
        foot = inner.instance_offset.copy() if inner.instance_offset.length else lowest
        variants.append(Variant([part for top in tops for part in families[top]], foot))
    return variants
