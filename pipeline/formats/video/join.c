#include "pipeline/formats/video/join.h"

#include "pipeline/base/sort.h"
#include "pipeline/formats/video/movie.h"

#include <errno.h>
#include <math.h>
#include <string.h>

typedef struct {
    Video video;
    double start, seconds;
} FilmPart;

static int compare_starts(const void *left, const void *right) {
    const FilmPart *a = left, *b = right;
    return (a->start > b->start) - (a->start < b->start);
}

static bool check_neighbours(Context *context, const FilmPart *before, const FilmPart *part) {
    const Video *a = &before->video, *b = &part->video;
    const double end = before->start + before->seconds;
    if (a->width != b->width || a->height != b->height || a->is_webm != b->is_webm)
        return fail(context, "%s and %s differ in size or format, so they cannot be joined", a->path,
                    b->path);
    if (fabs(part->start - end) > 0.002)
        return fail(context, "%s ends at %.2f s, but the next part, %s, starts at %.2f s; %s", a->path, end,
                    b->path, part->start,
                    part->start > end ? "a part is missing" : "one may be left from an earlier split");
    return true;
}

/* In order. NULL on failure. */
static const FilmPart *read_parts(Pool *pool, const char *const *paths, int count, InputFiles *inputs) {
    FilmPart *parts = pool_take(pool, count, sizeof *parts);
    for (int i = 0; parts && i < count; i++) {
        if (!input_files_add(pool, inputs, paths[i]) || !video_probe(pool, paths[i], &parts[i].video))
            return NULL;
        if (!video_read_span(&parts[i].video, &parts[i].start, &parts[i].seconds)) {
            context_fail(pool->context, DOTWORK_FAILED, "%s is not a part that dotwork wrote", paths[i]);
            return NULL;
        }
    }
    if (!parts)
        return NULL;

    if (!sort_items(pool->context, parts, count, sizeof *parts, compare_starts))
        return NULL;
    for (int i = 1; i < count; i++)
        if (!check_neighbours(pool->context, &parts[i - 1], &parts[i]))
            return NULL;
    return parts;
}

/* ffmpeg's list cannot hold every name, so it names links with plain ones. They go with the pool. Returns the
 * list's path, or NULL. */
static const char *write_list(Pool *pool, const FilmPart *parts, int count) {
    const char *folder = temporary_folder(pool);
    if (!folder)
        return NULL;

    const char *list = pool_print(pool, "%s/list", folder);
    FILE *file = file_open(list, "w");
    bool written = file;
    for (int i = 0; written && i < count; i++) {
        char target[PATH_SIZE];
        written = path_resolve(parts[i].video.path, target) &&
                  file_link(target, pool_print(pool, "%s/%d", folder, i));
        fprintf(file, "file %d\nduration %.6f\n", i, parts[i].seconds);
    }
    if (file && !fclose(file) && written)
        return list;
    context_fail(pool->context, DOTWORK_FAILED, "cannot list the parts in %s: %s", folder, strerror(errno));
    return NULL;
}

bool join_parts(Pool *pool, const char *film, const char *const *paths, int count, const Folder *folder) {
    Context *context = pool->context;
    InputFiles inputs = {0};
    Video source;
    if (!input_files_add(pool, &inputs, film) || !video_probe(pool, film, &source))
        return false;
    if (video_read_span(&source, &(double){0}, &(double){0}) && strstr(film, "-part-"))
        return misuse(context, "%s is a part; name the film itself first, for its sound", film);
    const FilmPart *parts = read_parts(pool, paths, count, &inputs);
    if (!parts)
        return false;

    char path[PATH_SIZE];
    const char *ending = parts->video.is_webm ? ".webm" : ".mp4";
    if (!folder_path_of(context, folder, ending, path))
        return false;
    if (input_files_include(&inputs, path))
        return misuse(
            context, "%s is an input, so it will not be overwritten; choose another folder with --out", path);

    const char *list = write_list(pool, parts, count);
    Output output;
    if (!list || !folder_prepare(context, folder->path, true) ||
        !output_open(context, &output, folder, ending))
        return false;

    const double end = parts[count - 1].start + parts[count - 1].seconds;
    const Encoding encoding = {parts->video.is_webm ? VIDEO_WEBM : VIDEO_MP4,
                               output.temporary,
                               {parts->video.fps, parts->start, source.sound},
                               end - parts->start};
    Program joiner = {.pool = pool};
    summarise(context, "joined %d parts, from %.2f s to %.2f s of the film's %.2f s", count, parts->start,
              end, source.seconds);
    return movie_close(&joiner, &output, video_start_joiner(&joiner, &encoding, list));
}
