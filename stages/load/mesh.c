#include "pipeline/engine/stage.h"

typedef struct {
    const char *path;
    int up;
} MeshFile;

static const Parameter parameters[] = {KEY(MeshFile, path, INPUT, NULL, "A mesh: " MESH_FORMATS),
                                       KEY(MeshFile, up, CHOICE, "auto",
                                           "The axis that points up; auto: z in an STL, and otherwise y",
                                           .choices = up_axes),
                                       {0}};

static bool prepare(Call *call) {
    const MeshFile *file = call->arguments;
    Mesh *mesh = call->out.mesh;
    if (!mesh_read(value_pool(mesh), file->path, file->up, mesh))
        return false;

    const Vec3 sides = minus(mesh->bounds.high, mesh->bounds.low);
    summarise(call->context, "read %s: %zu triangles, %.4g wide, %.4g deep and %.4g high", mesh->name,
              mesh->triangle_count, sides.x, sides.z, sides.y);
    return true;
}

const Stage mesh_stage = {
    .name = "mesh",
    .about = "Read a mesh to place points or objects on",
    .parameters = parameters,
    .argument_size = sizeof(MeshFile),
    .gives = MESH,
    .prepare = prepare,
};
