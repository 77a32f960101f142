#include "pipeline/stage.h"

#include <ctype.h>
#include <glob.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

typedef struct {
    Adjustments adjustments;
    const char *path;
} Sequence;

static const Parameter parameters[] = {
    KEY(Sequence, path, PATH, NULL, "A folder, a glob or a %04d pattern of PNG or JPEG frames"),
    ADJUSTMENT_KEYS,
    {0}};

/* Runs of digits compare as numbers, so that 2 comes before 10 with or without leading zeros. */
static int compare_naturally(const void *left, const void *right) {
    const char *a = *(const char *const *)left, *b = *(const char *const *)right;
    while (*a && *b) {
        if (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)) {
            a += strspn(a, "0");
            b += strspn(b, "0");
            size_t digits = strspn(a, "0123456789"), other = strspn(b, "0123456789");
            int order = digits != other ? (digits > other ? 1 : -1) : strncmp(a, b, digits);
            if (order)
                return order;
            a += digits;
            b += digits;
        } else if (tolower((unsigned char)*a) == tolower((unsigned char)*b)) {
            a++;
            b++;
        } else {
            break;
        }
    }
    return *a || *b ? tolower((unsigned char)*a) - tolower((unsigned char)*b)
                    : strcmp(*(const char *const *)left, *(const char *const *)right);
}

static bool looks_like_picture(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && (!strcasecmp(dot, ".png") || !strcasecmp(dot, ".jpg") || !strcasecmp(dot, ".jpeg"));
}

/* Where a pattern's %d or %04d is, or NULL. */
static const char *find_counter(const char *path, const char **after) {
    for (const char *at = strchr(path, '%'); at; at = strchr(at + 1, '%')) {
        *after = at + 1 + strspn(at + 1, "0123456789");
        if (*(*after)++ == 'd')
            return at;
    }
    return NULL;
}

static bool plan(Job *job, const void *arguments, Error *error) {
    const Sequence *sequence = arguments;
    Pool *pool = &job->pool;
    struct stat status;
    bool exists = !stat(sequence->path, &status), is_folder = exists && S_ISDIR(status.st_mode);
    const char *after = NULL, *counter = exists ? NULL : find_counter(sequence->path, &after);
    const char *before =
        counter ? pool_print(pool, "%.*s", (int)(counter - sequence->path), sequence->path) : "";
    const char *pattern =
        counter  ? pool_print(pool, "%s[0-9]*%s", glob_escape(before, pool), glob_escape(after, pool))
        : exists ? pool_print(pool, "%s%s", glob_escape(sequence->path, pool), is_folder ? "/*" : "")
                 : sequence->path;
    glob_t found = {0};
    glob(pattern, GLOB_NOSORT, NULL, &found);
    Frames *frames = &job->frames;
    *frames = (Frames){.paths = pool_take(pool, found.gl_pathc, sizeof(char *)),
                       .adjustments = sequence->adjustments};
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i], *number = path + strlen(before);
        if (counter ? !strcmp(number + strspn(number, "0123456789"), after)
                    : !is_folder || looks_like_picture(path))
            frames->paths[frames->count++] = pool_print(pool, "%s", path);
    }
    globfree(&found);
    if (!frames->count)
        return misuse(error, is_folder ? "the folder %s has no PNG or JPEG frames" : "no frames match %s",
                      sequence->path);
    qsort(frames->paths, frames->count, sizeof *frames->paths, compare_naturally);
    for (long i = 0; i < frames->count; i++)
        if (!folder_add_input(&job->folder, frames->paths[i], error))
            return false;
    job->plan.has_frames = true;
    return adjustments_check(&sequence->adjustments, error);
}

/* Decodes every frame once, so that a bad one is found before the long work. */
static bool run(Job *job, const void *arguments, Error *error) {
    const Frames *frames = &job->frames;
    int first[2] = {0, 0};
    (void)arguments;
    for (long i = 0; i < frames->count; i++) {
        Decoded decoded;
        bool read = decode_picture(frames->paths[i], &decoded, error), turned = decoded.orientation >= 5;
        int size[2] = {turned ? decoded.height : decoded.width, turned ? decoded.width : decoded.height};
        decoded_free(&decoded);
        if (!read)
            return false;
        if (!i)
            memcpy(first, size, sizeof first);
        if (size[0] != first[0] || size[1] != first[1])
            return fail(error, "%s is %d x %d pixels, but %s is %d x %d; all frames must be one size",
                        frames->paths[i], size[0], size[1], frames->paths[0], first[0], first[1]);
        progress_update(&job->progress, (double)(i + 1) / (double)frames->count);
    }
    return true;
}

const Stage frames_stage = {"frames",
                            "List the frames of an animation, in natural order, and check them",
                            parameters,
                            sizeof(Sequence),
                            .gives = PICTURE | FRAMES,
                            .plan = plan,
                            .run = run};
