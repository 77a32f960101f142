"""The scattered object: a mesh of bare points, and Geometry Nodes that put the collections on them.

It uses only Blender's own nodes, so a saved file needs no add-on."""

from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from .variants import Variant, find_variants

SURFACE_KEY = "dotwork_surface"
MODIFIER = "dotwork"


def make_points(name: str, table: dict[str, NDArray[Any]], seed: int) -> bpy.types.Mesh:
    def columns(*names: str) -> NDArray[np.float32]:
        return np.stack([table[name] for name in names], axis=1).astype(np.float32)

    count = len(table["id"])
    scales = columns("size", "size", "size")
    scales[:, 0] *= 1 - 2 * table["flip"]
    attributes = [
        ("id", "INT", "value", table["id"].astype(np.int32)),
        ("kind", "INT", "value", table["group"].astype(np.int32)),
        (
            "variant",
            "INT",
            "value",
            np.random.default_rng(seed).integers(1 << 30, size=count, dtype=np.int32),
        ),
        ("surface_normal", "FLOAT_VECTOR", "vector", columns("nx", "ny", "nz")),
        ("rotation", "QUATERNION", "value", columns("qw", "qx", "qy", "qz")),
        ("scale", "FLOAT_VECTOR", "vector", scales),
    ]

    mesh = bpy.data.meshes.new(name)
    mesh.vertices.add(count)
    mesh.vertices.foreach_set("co", columns("x", "y", "z").ravel())
    for attribute, kind, field, values in attributes:
        mesh.attributes.new(attribute, kind, "POINT").data.foreach_set(field, values.ravel())
    mesh.update()
    return mesh


class NodeMaker:
    def __init__(self, name: str) -> None:
        self.tree = bpy.data.node_groups.new(name, "GeometryNodeTree")
        self.tree.is_modifier = True
        self.part_rows = 0
        for direction in "INPUT", "OUTPUT":
            self.tree.interface.new_socket("Geometry", in_out=direction, socket_type="NodeSocketGeometry")

    def add(self, kind: str, place: tuple[int, int], inputs: dict[Any, Any], **settings: Any) -> Any:
        """An input is a socket to link to, or a value. Returns the first output that is in use."""
        node = self.tree.nodes.new(kind)
        node.location = 240 * place[0], -170 * place[1]
        for name, value in settings.items():
            setattr(node, name, value)
        for name, value in inputs.items():
            if isinstance(value, bpy.types.NodeSocket):
                self.tree.links.new(value, node.inputs[name])
            else:
                node.inputs[name].default_value = value
        return next((output for output in node.outputs if output.enabled), None)

    def attribute(self, name: str, kind: str, row: int) -> Any:
        return self.add("GeometryNodeInputNamedAttribute", (0, row), {"Name": name}, data_type=kind)


def add_lone_objects(nodes: NodeMaker, collection: bpy.types.Collection, row: int) -> Any:
    """Each keeps the turn and size that it was given, but not its place. Those added later are used too."""
    origin = nodes.add("FunctionNodeInputVector", (1, row), {})
    source = {"Collection": collection, "Separate Children": True}
    children = nodes.add("GeometryNodeCollectionInfo", (1, row + 1), source)
    return nodes.add("GeometryNodeSetPosition", (2, row + 1), {"Geometry": children, "Position": origin})


def add_variant(nodes: NodeMaker, variant: Variant, row: int) -> Any:
    """Its parts as they stand in the world, moved to bring its foot to the origin."""
    joined, foot = nodes.add("GeometryNodeJoinGeometry", (-3, row), {}), variant.foot
    for number, part in enumerate(variant.parts):
        source = {"Object": part, "As Instance": True}
        found = nodes.add("GeometryNodeObjectInfo", (-5, row + number), source).node.outputs
        placing = {"Instances": found["Geometry"], "Transform": found["Transform"]}
        placed = nodes.add("GeometryNodeSetInstanceTransform", (-4, row + number), placing)
        nodes.tree.links.new(placed, joined.node.inputs[0])
        if isinstance(variant.foot, bpy.types.Object) and part == variant.foot:
            foot = found["Location"]

    back = nodes.add("ShaderNodeVectorMath", (-2, row), {0: foot, "Scale": -1}, operation="SCALE")
    return nodes.add("GeometryNodeTransform", (-1, row), {"Geometry": joined, "Translation": back})


def add_variants(nodes: NodeMaker, collection: bpy.types.Collection, row: int) -> Any:
    """An instance for each. Collection Info knows nothing of parents, so it serves only for lone objects."""
    variants = find_variants(collection)
    if not collection.children and all(len(variant.parts) == 1 for variant in variants):
        return add_lone_objects(nodes, collection, row)

    instances = nodes.add("GeometryNodeGeometryToInstance", (2, row + 1), {})
    for variant in variants:
        nodes.tree.links.new(add_variant(nodes, variant, nodes.part_rows), instances.node.inputs[0])
        nodes.part_rows += len(variant.parts)
    return instances


def make_nodes(name: str, collections: list[bpy.types.Collection]) -> bpy.types.NodeTree:
    nodes = NodeMaker(name)
    points = nodes.add("NodeGroupInput", (0, 0), {})
    kind = nodes.attribute("kind", "INT", 1)
    shared = {
        "Points": points,
        "Pick Instance": True,
        "Instance Index": nodes.attribute("variant", "INT", 2),
        "Rotation": nodes.attribute("rotation", "QUATERNION", 3),
        "Scale": nodes.attribute("scale", "FLOAT_VECTOR", 4),
    }
    joined = nodes.add("GeometryNodeJoinGeometry", (4, 0), {})

    for number, collection in enumerate(collections):
        row = 2 * number
        variants = add_variants(nodes, collection, row)
        is_own = nodes.add("ShaderNodeMath", (2, row), {0: kind, 1: number, 2: 0.5}, operation="COMPARE")
        instances = nodes.add(
            "GeometryNodeInstanceOnPoints", (3, row), {**shared, "Selection": is_own, "Instance": variants}
        )
        nodes.tree.links.new(instances, joined.node.inputs[0])

    nodes.add("NodeGroupOutput", (5, 0), {0: joined})
    return nodes.tree


def find_result(surface: bpy.types.Object) -> bpy.types.Object | None:
    return next((child for child in surface.children if child.get(SURFACE_KEY) == surface), None)


def set_result(
    surface: bpy.types.Object, table: dict[str, NDArray[Any]], collections: list[bpy.types.Collection]
) -> None:
    """Makes the surface's scattered object, or fills the one that it has anew."""
    name = f"{surface.name} scatter"
    mesh, tree = make_points(name, table, surface.dotwork.seed), make_nodes(name, collections)
    result = find_result(surface) or bpy.data.objects.new(name, mesh)
    if not result.users_collection:
        surface.users_collection[0].objects.link(result)

    # The points are in world coordinates, and from now on move with the surface.
    result[SURFACE_KEY] = surface
    result.parent = surface
    result.matrix_parent_inverse = surface.matrix_world.inverted_safe()
    result.matrix_basis.identity()

    modifier = result.modifiers.get(MODIFIER) or result.modifiers.new(MODIFIER, "NODES")
    replaced = [result.data, modifier.node_group]
    result.data, modifier.node_group = mesh, tree
    bpy.data.batch_remove([block for block in replaced if block and not block.users])
    mesh.name = tree.name = name
