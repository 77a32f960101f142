/* Takes pixels, meshes and frames from the host's memory. */
#include "pipeline/api/flags.h"
#include "pipeline/values/decoded.h"

#include <inttypes.h>

bool givens_hold(Pool *pool, const Givens *givens, Givens *copy) {
    *copy = (Givens){pool_take(pool, givens->count + 1, sizeof(Given *)), 0};
    for (size_t i = 0; copy->list && i < givens->count && pool_hold(pool, givens->list[i]); i++)
        copy->list[copy->count++] = givens->list[i];
    return copy->list && copy->count == givens->count;
}

/* Each returns its copy, or NULL, and adds what it holds to the digest. */
typedef const void *(*Copier)(Pool *pool, const void *data, Digest *digest);

static const void *copy_pixels(Pool *pool, const void *data, Digest *digest) {
    Decoded *copy = pool_take(pool, 1, sizeof *copy);
    if (!copy || !decoded_from_host(pool, data, copy))
        return NULL;

    const double facts[] = {copy->width,     copy->height,      copy->colours, copy->has_alpha,
                            copy->is_16_bit, copy->orientation, copy->gamma};
    digest_add(digest, facts, sizeof facts);
    digest_add(digest, copy->samples, decoded_row_size(copy) * copy->height);
    digest_add(digest, copy->profile.data, copy->profile.size);
    return copy;
}

static const void *copy_mesh(Pool *pool, const void *data, Digest *digest) {
    Mesh mesh;
    if (!mesh_from_host(pool, data, &mesh))
        return NULL;

    const dotwork_mesh copy = {mesh.vertex_count,
                               mesh.triangle_count,
                               (const float *)mesh.positions,
                               mesh.triangles,
                               (const float *)mesh.normals,
                               mesh.uvs,
                               .colours = mesh.colours[0],
                               .colour_set_count = mesh.colour_set_count};
    const size_t column = mesh.vertex_count * sizeof(float);
    digest_add(digest, copy.triangles, 3 * mesh.triangle_count * sizeof(uint32_t));
    digest_add(digest, copy.positions, 3 * column);
    digest_add(digest, copy.normals, copy.normals ? 3 * column : 0);
    digest_add(digest, copy.uvs, copy.uvs ? 2 * column : 0);
    digest_add(digest, copy.colours, 4 * column * mesh.colour_set_count);
    return pool_copy(pool, &copy, 1, sizeof copy);
}

/* Nothing that comes from frames is cached, so they need no digest. */
static const void *copy_frames(Pool *pool, const void *data, Digest *digest) {
    const dotwork_frames *frames = data;
    (void)digest;
    if (frames->get && frames->count >= 1 && frames->fps >= 0.01 && frames->fps <= 1000)
        return pool_copy(pool, frames, 1, sizeof *frames);
    context_fail(pool->context, DOTWORK_MISUSE,
                 "frames need a function, a count, and a rate from 0.01 to 1000");
    return NULL;
}

static bool fill_given(Given *given, const char *flag, const void *data) {
    static const Copier copiers[] = {
        [GIVEN_PIXELS] = copy_pixels, [GIVEN_MESH] = copy_mesh, [GIVEN_FRAMES] = copy_frames};
    Pool *pool = value_pool(given);
    Digest digest = {0};
    given->data = copiers[given->kind](pool, data, &digest);
    if (!given->data) {
        pool->context->status = DOTWORK_MISUSE;
        return prefix_error(pool->context, "--%s", flag);
    }

    char plain[64];
    plain_name(flag, plain, sizeof plain);
    given->flag = pool_print(pool, "%s", flag);
    given->name = pool_print(pool, "<%s.%016" PRIx64 ">", plain, digest.halves[1]);
    return context_continues(pool->context);
}

/* It takes the place of an earlier one for that flag. */
static bool keep_given(dotwork_job *job, const Given *given) {
    Givens *givens = &job->givens;
    size_t place = 0;
    while (place < givens->count && !same_name(givens->list[place]->flag, given->flag))
        place++;

    if (place < givens->count) {
        value_release(givens->list[place]);
    } else {
        const Given **list = pool_grow(&job->recipe_pool, givens->list, givens->count, sizeof(Given *));
        if (!list)
            return false;
        givens->list = list;
        givens->count++;
    }
    givens->list[place] = value_hold(given);
    return true;
}

static dotwork_status give(dotwork_job *job, const char *flag, GivenKind kind, const void *data) {
    Locale host_locale = job_begin(job);
    Given *given = value_new(&job->context, sizeof *given);
    if (!given)
        return job_end(job, host_locale, false);

    given->kind = kind;
    const bool done =
        fill_given(given, flag, data) && job_set_flag(job, flag, given->name) && keep_given(job, given);
    value_seal(given);
    value_release(given);
    return job_end(job, host_locale, done);
}

dotwork_status dotwork_give_pixels(dotwork_job *job, const char *flag, const dotwork_pixels *pixels) {
    return give(job, flag, GIVEN_PIXELS, pixels);
}

dotwork_status dotwork_give_mesh(dotwork_job *job, const char *flag, const dotwork_mesh *mesh) {
    return give(job, flag, GIVEN_MESH, mesh);
}

dotwork_status dotwork_give_frames(dotwork_job *job, const char *flag, const dotwork_frames *frames) {
    return give(job, flag, GIVEN_FRAMES, frames);
}
