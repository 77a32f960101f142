/* What is done to a glTF, an OBJ, a PLY or an STL before Assimp reads it. */
#include "pipeline/libraries/assimp/amended.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

static bool read_side_file(void *user, Pool *pool, const char *name, Bytes *bytes) {
    static const uint8_t zeros[64];
    (void)user;
    (void)name;
    *bytes = as_file(pool, zeros, sizeof zeros);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Context context = {.threads = 1};
    Pool pool = {.context = &context};
    const Bytes file = as_file(&pool, data, size);

    AmendedMesh amended = {0};
    const bool is_gltf = *file.data == '{' || *file.data == 'g';
    const bool is_amended = is_gltf
                                ? amend_gltf(&pool, &file, (SideFileReader){read_side_file, NULL}, &amended)
                                : amend_far_mesh(&pool, &file, &amended);
    if (is_amended && !isfinite(amended.offset[0] + amended.offset[1] + amended.offset[2]))
        abort();
    pool_free(&pool);
    return 0;
}
