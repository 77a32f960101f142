"""Renders a scene's USD with Cycles, in Blender's Python. It takes: SCENE.usda PICTURE WIDTH SAMPLES"""

import math
import sys

import bpy
from mathutils import Euler, Vector


def light_the_scene(scene: bpy.types.Scene) -> None:
    scene.world = bpy.data.worlds.new("sky")
    background = scene.world.node_tree.nodes["Background"]
    background.inputs["Color"].default_value = (0.62, 0.74, 0.86, 1)

    sun = bpy.data.objects.new("sun", bpy.data.lights.new("sun", "SUN"))
    sun.data.energy, sun.data.color, sun.data.angle = 2.6, (1, 0.88, 0.7), math.radians(3)
    sun.rotation_euler = (math.radians(55), 0, math.radians(-45))
    scene.collection.objects.link(sun)


def aim_the_camera(scene: bpy.types.Scene) -> None:
    """At the ground: whole if it floats, and from closer by if it is a map, whose edges should not show."""
    ground = bpy.data.objects["ground"]
    corners = [ground.matrix_world @ Vector(corner) for corner in ground.bound_box]
    width = max(corner.x for corner in corners) - min(corner.x for corner in corners)
    is_map = max(corner.z for corner in corners) - min(corner.z for corner in corners) < width / 3

    camera = scene.camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
    turn = Euler((math.radians(48 if is_map else 70), 0, math.radians(0 if is_map else 14)))
    target = sum(corners, Vector()) / len(corners) + Vector((0, 0, width * (-0.085 if is_map else 0.04)))
    camera.rotation_euler = turn
    camera.location = target + turn.to_matrix() @ Vector((0, 0, width * (1.7 if is_map else 2.75)))
    camera.data.lens, camera.data.clip_end = 85, 10 * width
    scene.collection.objects.link(camera)


def main(usd: str, picture: str, width: int, samples: int) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.wm.usd_import(filepath=usd)
    scene = bpy.context.scene
    light_the_scene(scene)
    aim_the_camera(scene)

    scene.render.engine, scene.cycles.samples = "CYCLES", samples
    scene.view_settings.view_transform = "Standard"
    scene.render.resolution_x, scene.render.resolution_y = width, width * 3 // 4
    scene.render.image_settings.file_format = "JPEG" if picture.endswith(".jpg") else "PNG"
    scene.render.image_settings.quality = 82
    scene.render.filepath = picture
    bpy.ops.render.render(write_still=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
