#include "pipeline/engine/stage.h"
#include "pipeline/formats/meshes/ground.h"
#include "stages/export/scene_files.h"

enum { CSV, JSON, GLB, USDA, FORMAT_COUNT };
static const char *const formats[] = {[CSV] = "csv", [JSON] = "json", [GLB] = "glb", [USDA] = "usda", NULL};

typedef struct {
    unsigned formats;
    bool with_ground, plain_nodes;
    GroundLook ground;
    const char *suffix;
} Instances;

static const Parameter parameters[] = {
    KEY(Instances, formats, FORMATS, "csv", "glb is binary glTF with instancing, usda a USD PointInstancer",
        .choices = formats),
    KEY(Instances, with_ground, SWITCH, "true", "Put the ground in the glTF and the USD"),
    GROUND_KEYS(Instances),
    KEY(Instances, plain_nodes, SWITCH, "false",
        "Give the glTF a node for each object, for readers that lack instancing"),
    SUFFIX_KEY(Instances, "none"),
    {0}};

static bool gather_meshes(Call *call, SceneExport *export) {
    const Instances *instances = call->arguments;
    const World *world = call->in.scene->world;
    if (instances->with_ground) {
        Mesh *ground = pool_take(call->scratch, 1, sizeof *ground);
        export->ground = ground;
        if (!ground || !ground_make(call->scratch, call->in.scene, instances->ground, ground) ||
            !texture_set_add(call->scratch, &export->textures, ground))
            return false;
    }

    for (const Kind *kind = world->kinds; kind < world->kinds + world->kind_count; kind++)
        for (int i = 0; i < kind->model_count; i++)
            if (!texture_set_add(call->scratch, &export->textures, &kind->models[i]))
                return false;
    return true;
}

static bool prepare(Call *call) {
    const Instances *instances = call->arguments;
    SceneExport *export = call->state;
    *export = (SceneExport){.name = call->folder->name, .has_plain_nodes = instances->plain_nodes};
    if ((has_format(instances->formats, GLB) || has_format(instances->formats, USDA)) &&
        !gather_meshes(call, export))
        return false;

    for (int i = 0; has_format(instances->formats, USDA) && i < export->textures.count; i++) {
        char suffix[32];
        texture_suffix(&export->textures, i, suffix, sizeof suffix);
        if (!folder_plan_file(call->context, call->folder, suffix))
            return false;
    }
    return call_plan_formats(call, instances->formats, formats);
}

static bool write_bytes(Context *context, FILE *file, const void *subject) {
    const Bytes *bytes = subject;
    (void)context;
    fwrite(bytes->data, 1, bytes->size, file);
    return true;
}

static bool run(Call *call) {
    static const FileWriter writers[] = {
        [CSV] = write_objects_csv, [JSON] = write_objects_json, [GLB] = write_glb, [USDA] = write_usda};
    const Instances *instances = call->arguments;
    SceneExport *export = call->state;
    export->scene = call->in.scene;
    if (export->ground && !ground_remake(call->scratch, export->scene, instances->ground, export->ground))
        return false;

    for (int i = 0; has_format(instances->formats, USDA) && i < export->textures.count; i++) {
        char suffix[32];
        texture_suffix(&export->textures, i, suffix, sizeof suffix);
        if (!output_write(call->context, call->folder, suffix, write_bytes, &export->textures.list[i].file))
            return false;
    }

    for (int format = 0; format < FORMAT_COUNT; format++) {
        const char *suffix = pool_print(call->scratch, ".%s", formats[format]);
        if (has_format(instances->formats, format) &&
            !output_write(call->context, call->folder, suffix, writers[format], export))
            return false;
    }
    return true;
}

const Stage instances_stage = {
    .name = "instances",
    .about = "Write a scene's objects for other programs and 3D tools",
    .parameters = parameters,
    .argument_size = sizeof(Instances),
    .state_size = sizeof(SceneExport),
    .needs = SCENE,
    .prepare = prepare,
    .run = run,
};
