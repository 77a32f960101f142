"""Opens a file with the add-on, saves its settings, and scatters again."""

import sys

import bpy
from user import ADD_ON, install, instances, report


def settings_of(group):
    found = {}
    for name in group.bl_rna.properties.keys():
        value = getattr(group, name)
        if name == "kinds":
            found[name] = [settings_of(kind) for kind in value]
        elif name != "rna_type":
            found[name] = value[:] if name == "size" else getattr(value, "name", value)
    return found


zip_file, path = sys.argv[2:]
install(zip_file)
# As a script for that release does.
bpy.context.preferences.addons[ADD_ON].preferences.program = "/usr/local/bin/dotwork"
bpy.ops.wm.open_mainfile(filepath=path)
before = len(instances()[0])
bpy.ops.dotwork.scatter()
report(
    settings=settings_of(bpy.context.object.dotwork),
    counts=[before, len(instances()[0])],
    objects=len(bpy.data.objects),
)
