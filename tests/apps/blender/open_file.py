"""Opens or imports a file with no add-on of ours, and saves where its objects are."""

import sys

import bpy
import numpy as np
from user import instances, report

path = sys.argv[2]
bpy.ops.wm.read_factory_settings(use_empty=True)
if path.endswith(".glb"):
    bpy.ops.import_scene.gltf(filepath=path)
    found = [one for one in bpy.data.objects if one.type == "MESH" and one.name != "ground"]
    matrices = [np.array(one.matrix_world) for one in found]
else:
    (bpy.ops.wm.usd_import if path.endswith(".usda") else bpy.ops.wm.open_mainfile)(filepath=path)
    matrices = instances()[1]

colours = {
    material.name: list(node.inputs["Base Color"].default_value)
    for material in bpy.data.materials
    for node in material.node_tree.nodes
    if node.type == "BSDF_PRINCIPLED" and not node.inputs["Base Color"].links
}
report(
    matrices=matrices,
    colours=colours,
    pictures=[image.size[0] for image in bpy.data.images],
    meshes=[mesh.name for mesh in bpy.data.meshes],
    has_add_on=hasattr(bpy.types.Object, "dotwork"),
)
