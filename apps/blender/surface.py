"""A surface as dotwork takes it: in world coordinates, with its vertex groups as vertex colours."""

from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from .dotwork import Mesh

CHANNELS = ("red", "green", "blue", "alpha")


def read_weights(mesh: bpy.types.Mesh, groups: list[int]) -> NDArray[np.float32]:
    """A column for each group, in whole sets of colours."""
    weights = np.zeros((len(mesh.vertices), -(-len(groups) // 4) * 4), np.float32)
    columns = {group: column for column, group in enumerate(groups)}
    for vertex in mesh.vertices if groups else ():
        for member in vertex.groups:
            if member.group in columns:
                weights[vertex.index, columns[member.group]] = member.weight
    return weights


def read_geometry(surface: bpy.types.Object, mesh: bpy.types.Mesh) -> tuple[NDArray[Any], NDArray[Any]]:
    mesh.calc_loop_triangles()
    places = np.empty((len(mesh.vertices), 3), np.float32)
    triangles = np.empty((len(mesh.loop_triangles), 3), np.int32)
    mesh.vertices.foreach_get("co", places.ravel())
    mesh.loop_triangles.foreach_get("vertices", triangles.ravel())

    matrix = np.array(surface.matrix_world)
    if surface.matrix_world.is_negative:
        triangles = triangles[:, ::-1]
    return places @ matrix[:3, :3].T + matrix[:3, 3], triangles


def read_surface(surface: bpy.types.Object, groups: list[int]) -> Mesh | None:
    """`surface` is evaluated, so its modifiers count. None if it has no faces."""
    mesh = surface.to_mesh(preserve_all_data_layers=True, depsgraph=bpy.context.evaluated_depsgraph_get())
    places, triangles = read_geometry(surface, mesh)
    weights = read_weights(mesh, groups)
    surface.to_mesh_clear()
    if not len(triangles):
        return None

    colour_sets = weights.reshape(len(places), -1, 4).swapaxes(0, 1) if groups else None
    return Mesh(places, triangles, colours=colour_sets)
