"""Scatters things of several parts over a plane, a centimetre wide, that only a render raises."""

import sys

import bpy
from user import add_model, install, instances, report


def add_collection(parent, name):
    collection = bpy.data.collections.new(name)
    parent.children.link(collection)
    return collection


install(sys.argv[2])
bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes])
things = add_collection(bpy.context.scene.collection, "Things")
trunk = add_model(things, "trunk", (40, 0, 7))
add_model(things, "crown", (0, 0, 1)).parent = trunk
trunk.scale = 2, 2, 2

lamp, sign = add_collection(things, "Lamp"), add_collection(things, "Sign")
add_model(lamp, "shade", (50, 0, 8))
add_model(lamp, "post", (50, 0, 5))
add_model(sign, "board", (60, 0, 9))
sign.instance_offset = 60, 0, 5

bpy.ops.mesh.primitive_plane_add(size=0.01)
ground = bpy.context.object
for height, is_rendered in (0.002, True), (5, False):
    lift = ground.modifiers.new("lift", "DISPLACE")
    lift.mid_level, lift.strength = 0, height
    lift.show_viewport, lift.show_render = not is_rendered, is_rendered

bpy.ops.dotwork.add_kind()
kind = ground.dotwork.kinds[0]
kind.collection, kind.size, ground.dotwork.count = things, (1, 1), 90
bpy.ops.dotwork.scatter()
names, matrices = instances()
report(names=names, places=matrices[:, :3, 3], shown=[one.show_viewport for one in ground.modifiers])
