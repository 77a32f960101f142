/* libdotwork: runs recipes that stipple pictures, animate them and scatter objects.
 *
 *     dotwork_job *job = dotwork_new(NULL);
 *     if (dotwork_open(job, "mono") || dotwork_set(job, "image", "photo.jpg") ||
 *         dotwork_run(job, DOTWORK_FILES))
 *         puts(dotwork_message(job));
 *     dotwork_free(job);
 *
 * The library never prints, exits, forks or takes a signal, and works in any locale. It has no global state,
 * so jobs may run side by side. One job belongs to one thread at a time, but for dotwork_cancel. Text is
 * UTF-8.
 *
 * Start every struct as zeros. Later versions give meanings to the `reserved` fields, and add to the enums.
 */
#ifndef DOTWORK_H
#define DOTWORK_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define DOTWORK_API __attribute__((visibility("default")))
#else
#define DOTWORK_API
#endif

#define DOTWORK_VERSION "1.2.0"

/* Of the library that is loaded. */
DOTWORK_API const char *dotwork_version(void);

/* The first three are the command's exit statuses. A misuse is a wrong recipe, flag or argument. */
typedef enum { DOTWORK_DONE, DOTWORK_FAILED, DOTWORK_MISUSE, DOTWORK_CANCELLED } dotwork_status;

/* A recipe, its flags, and the results of its last run. */
typedef struct dotwork_job dotwork_job;
/* Results of stages, which spare later runs their work. Any jobs, on any threads, may share one. */
typedef struct dotwork_cache dotwork_cache;
/* A drawing that can be seen in any part and at any scale. */
typedef struct dotwork_view dotwork_view;

/* ---- Data in memory ---- */

/* Rows from the top, with no padding. Colours are not multiplied by alpha. At most 500 megapixels. */
typedef struct {
    int width, height;
    int colours;         /* 1: grey; 3: RGB; 4: CMYK, where the greatest value is no ink */
    int has_alpha;       /* after the colours */
    int is_16_bit;       /* in this machine's byte order */
    int orientation;     /* as in EXIF; 0 is upright */
    const void *samples; /* interleaved */
    const void *profile; /* ICC; NULL means sRGB */
    size_t profile_size;
    double gamma;         /* with no profile: the exponent that encoded them, as in a PNG; 0 means sRGB */
    double resolution[2]; /* across and down, in any one unit, if pixels may not be square */
    uint64_t reserved[4];
} dotwork_pixels;

/* Y is up, unless the recipe says otherwise. Normals, UVs and colours may be NULL. */
typedef struct {
    size_t vertex_count, triangle_count;
    const float *positions;    /* 3 a vertex */
    const uint32_t *triangles; /* 3 vertices each, anticlockwise from outside */
    const float *normals;      /* 3 a vertex */
    const float *uvs;          /* 2 a vertex, from a picture's top left */
    const float *colours;      /* 4 a vertex: sRGB and alpha, from 0 to 1 */
    int colour_set_count;      /* up to 8, each whole after the last; 0 means 1 */
    uint64_t reserved[4];
} dotwork_mesh;

/* Frames of one size. Each may be asked for several times and in any order, and must be the same each time.
 */
typedef struct {
    int64_t count;
    double fps;
    /* Returns NULL, or else why it failed. The samples must last until it is called again. */
    const char *(*get)(void *user, int64_t frame, dotwork_pixels *pixels);
    void *user;
    uint64_t reserved[4];
} dotwork_frames;

typedef enum { DOTWORK_TEXT, DOTWORK_QUOTED_TEXT, DOTWORK_LIST, DOTWORK_MAP } dotwork_node_kind;

/* A YAML document as a tree, of at most 32 levels and 500,000 nodes. Numbers and switches are text too. */
typedef struct dotwork_node {
    dotwork_node_kind kind;
    int line, column; /* from 1, for messages; 0 if not known */
    const char *text;
    const struct dotwork_node *items; /* a map's keys and values alternate */
    size_t count;
} dotwork_node;

/* ---- The host ---- */

typedef enum {
    DOTWORK_WARNING,
    DOTWORK_SUMMARY,    /* a line about what was done */
    DOTWORK_WILL_WRITE, /* the path of a file, before the long work */
    DOTWORK_STAGE_DONE  /* its name */
} dotwork_note;

/* One frame of a picture file, whole, as a host decodes it. */
typedef struct {
    dotwork_pixels pixels;
    int64_t frame_count; /* of an animation; else 0 */
    double seconds;      /* that this frame is shown */
    const char *warning; /* or NULL */
    uint64_t reserved[4];
} dotwork_picture;

/* One frame of a GIF that loops, for a host to encode. All have the same size and colours. */
typedef struct {
    int width, height;
    const uint8_t *indices; /* of each pixel's colour, in rows from the top */
    const uint8_t *colours; /* red, green and blue */
    int colour_count;       /* at most 255 */
    int hundredths;         /* of a second that it is shown */
    int64_t number;         /* from 0 */
} dotwork_gif_frame;

/* All is optional. Functions are called on the thread that called the library, unless they say otherwise, and
 * in the "C" locale. They may call dotwork_cancel, and nothing else on that job. */
typedef struct {
    void *user;
    dotwork_cache *cache;     /* it must outlast the job and its views */
    int lends_standard_input; /* to the path "-" */

    void (*note)(void *user, dotwork_note kind, const char *text);
    /* `done` is from 0 to 1, within that stage. It is called about 20 times a second. The stage's
     * name lasts for ever. */
    void (*progress)(void *user, const char *stage, double done);
    /* Asked before a path that a flag or a recipe names is touched. Returns NULL, or else why it is refused.
     */
    const char *(*check_path)(void *user, const char *path);

    /* For jobs whose library was left out of the build. Each returns NULL, or else why it failed. What one
     * gives must last until it is called again.
     *
     * A file's frame 0 is asked for first. Its bytes then stay in their place while its others are. */
    const char *(*decode_picture)(void *user, const void *bytes, size_t size, int64_t frame,
                                  dotwork_picture *picture);
    /* From colours of 1, 3 or 4 channels, as pixels have them but from 0 to 1, to sRGB: by the relative
     * colorimetric intent, with black point compensation. */
    const char *(*apply_profile)(void *user, const void *profile, size_t profile_size, int colours,
                                 const float *stored, float *srgb, size_t count);
    /* If it fails, it may leave the fault's line and column in the root. */
    const char *(*parse_yaml)(void *user, const char *text, dotwork_node *root);
    /* Raw deflate, ended as by zlib's Z_SYNC_FLUSH, with zlib's level and strategy. `packed_size` is first
     * the room, and then what is used. It is called on several threads at once, and its reason must last. */
    const char *(*deflate)(void *user, const void *bytes, size_t size, int level, int strategy, void *packed,
                           size_t *packed_size);
    /* Gives a frame's part of the file. Frame 0's starts with the header. The library adds the trailer. */
    const char *(*encode_gif)(void *user, const dotwork_gif_frame *frame, const void **bytes, size_t *size);
    uint64_t reserved[8];
} dotwork_host;

/* It keeps at most so many bytes. NULL when out of memory. */
DOTWORK_API dotwork_cache *dotwork_cache_new(size_t bytes);
DOTWORK_API void dotwork_cache_free(dotwork_cache *cache);

/* ---- Jobs ---- */

/* It copies `host`, which may be NULL. NULL when out of memory. */
DOTWORK_API dotwork_job *dotwork_new(const dotwork_host *host);
/* Like every function that frees, it takes NULL. */
DOTWORK_API void dotwork_free(dotwork_job *job);

/* Why the last call that failed did so, in one line. A flag's fault starts with "--NAME: ". */
DOTWORK_API const char *dotwork_message(const dotwork_job *job);

/* Safe on any thread, and in a signal handler. A run returns within about 0.2 s, and leaves no part of a file
 * behind. The job stays cancelled. */
DOTWORK_API void dotwork_cancel(dotwork_job *job);

/* Each replaces the job's recipe, flags and results. `name` is a shipped recipe's, or a path. For the others,
 * `path` names the results and is what the recipe's own paths are relative to; it need not exist. */
DOTWORK_API dotwork_status dotwork_open(dotwork_job *job, const char *name);
DOTWORK_API dotwork_status dotwork_open_text(dotwork_job *job, const char *yaml, size_t size,
                                             const char *path);
DOTWORK_API dotwork_status dotwork_open_tree(dotwork_job *job, const dotwork_node *root, const char *path);

/* As --FLAG VALUE on the command line. A flag is one of the recipe's params; STAGE.KEY; or one of the job's
 * own: out, name, seed, quality, threads, backend or simd. "job.name" is the job's own even if a param is
 * called "name", and is taken letter for letter. The values of params and keys are checked when the job runs.
 *
 * "job.format" has a run write that format alone, whatever the recipe's params are called: by the stages that
 * are set to, or else by the last that can. "auto" undoes it.
 */
DOTWORK_API dotwork_status dotwork_set(dotwork_job *job, const char *flag, const char *value);

/* Sets flags from a command line's words, where --quiet, --help and --recipe are known too. The words that
 * are neither flags nor their values move to the front, and `other_count` gets their number. If that is NULL,
 * they are a misuse. It needs no recipe for the flags that are not a recipe's. */
DOTWORK_API dotwork_status dotwork_set_words(dotwork_job *job, int count, const char **words,
                                             int *other_count);

/* A param's value, or NULL if there is no such param. A list, or no value, gives "". `is_set`, unless NULL,
 * tells whether a flag set it. "job.seed" and so on give the job's own flags, "job.path" the recipe's file,
 * and "job.shipped" its name if it is a shipped one. The text lasts until a recipe is opened. */
DOTWORK_API const char *dotwork_get(dotwork_job *job, const char *flag, int *is_set);

/* Each sets a flag that takes a file. Pixels and meshes are copied. The frames' function and `user` must
 * outlast the job and its views. */
DOTWORK_API dotwork_status dotwork_give_pixels(dotwork_job *job, const char *flag,
                                               const dotwork_pixels *pixels);
DOTWORK_API dotwork_status dotwork_give_mesh(dotwork_job *job, const char *flag, const dotwork_mesh *mesh);
DOTWORK_API dotwork_status dotwork_give_frames(dotwork_job *job, const char *flag,
                                               const dotwork_frames *frames);

/* No later run of this job will replace that file, as none replaces its own inputs. */
DOTWORK_API dotwork_status dotwork_protect(dotwork_job *job, const char *path);

/* ---- Running ---- */

typedef enum {
    DOTWORK_CHECK,  /* finds what would stop a run for files. It reads and separates pictures, but writes
                       nothing */
    DOTWORK_FILES,  /* in the folder `out` */
    DOTWORK_BYTES,  /* the same files, for dotwork_file. They pass through a temporary folder */
    DOTWORK_POINTS, /* as for bytes, with csv as the job's format */
    DOTWORK_VIEWS,  /* a view from each stage that draws. A clip keeps its work in `out`, if that is set */
    DOTWORK_SKETCH  /* the same, roughly and in a small part of the time, unless the cache has the whole
                     * result.  It may fail where the others would not */
} dotwork_purpose;

/* Every stage is checked before any does long work. The same recipe, flags and inputs give the same bytes,
 * with any number of threads. Results last until the job runs again, opens a recipe or is freed. */
DOTWORK_API dotwork_status dotwork_run(dotwork_job *job, dotwork_purpose purpose);

/* Of a clip, a sketch has only this frame. */
DOTWORK_API void dotwork_sketch_frame(dotwork_job *job, int64_t frame);

/* The name of a file that the run gave, such as "cmyk.svg"; NULL past the last. After a run for files, it is
 * a path, and `bytes` gets NULL. `bytes` and `size` may be NULL. */
DOTWORK_API const char *dotwork_file(const dotwork_job *job, size_t index, const void **bytes, size_t *size);

typedef struct {
    const char *name;
    const double *numbers; /* or else NULL, and it has texts */
    const char *const *texts;
} dotwork_column;

/* The columns of a CSV among the run's bytes, by its index. They hold what the file does, to its precision.
 */
DOTWORK_API dotwork_status dotwork_columns(dotwork_job *job, size_t file, const dotwork_column **columns,
                                           size_t *column_count, size_t *row_count);

/* One of the run's views, or the picture that it was made from. It outlasts the job, and is the caller's to
 * free. NULL if there is none such, or memory runs out. */
DOTWORK_API dotwork_view *dotwork_view_take(dotwork_job *job, size_t index, int is_original);
DOTWORK_API void dotwork_view_free(dotwork_view *view);

typedef struct {
    /* In mm from the page's top left, or in an original's pixels. Zeros: all of it. */
    double x, y, width, height;
    int columns, rows; /* 0 rows: as many as suit, which it is set to. At most 16 megapixels */
    int64_t frame;
    int only_ink; /* from 1; 0 draws all. Of an original, 1 to 4 draw its mask, dodge, detail or guides */
    uint64_t reserved[4];
} dotwork_viewport;

/* Gives red, green, blue and straight alpha, a byte each, which last until the job draws again or is freed.
 * Any job may draw a view, but only one at a time may draw views of one result. */
DOTWORK_API dotwork_status dotwork_draw(dotwork_job *job, const dotwork_view *view,
                                        dotwork_viewport *viewport, const uint8_t **pixels);

/* ---- Descriptions ---- */

/* Text on a topic. It lasts until the job describes again or is freed. `subject` is NULL unless it is named
 * here.
 *
 *   In JSON, as the manual lays out:
 *     catalogue   the shipped recipes, the stages and their keys, named inks and pages
 *     recipe      the open recipe's params and stages, and what flags have set
 *     paths       the open recipe's path, and all that it names
 *     result      the last run's views: their sizes, frames and inks
 *     schema      a JSON Schema for recipes
 *   In YAML:
 *     settings    the open recipe, with its flags as its defaults
 *     source      the shipped recipe that `subject` names, with its comments
 *   For people:
 *     help        the open recipe's params
 *     recipes     a line for each shipped one, or for `subject`
 *     stages      a line for each, or the keys of `subject`
 *     inks        all named inks, or those of the list or the file `subject`
 *     reference   the manual's reference page, in Markdown
 *   For command lines:
 *     data        the folder that holds recipes/ and samples/
 *     parts       a line of flags for each part of a film, between its cuts; `subject` may limit them
 *     path        `subject` as a path, if it is a file:// address
 *     shell-word  `subject` in quotes, if a shell needs them
 */
DOTWORK_API dotwork_status dotwork_describe(dotwork_job *job, const char *topic, const char *subject,
                                            const char **text);

/* ---- For front ends ---- */

typedef enum { DOTWORK_UNKNOWN, DOTWORK_PICTURE, DOTWORK_VIDEO } dotwork_content;

/* What a file holds, by its first kB. */
DOTWORK_API dotwork_content dotwork_identify(const void *start, size_t size);

/* The index of the name that is nearest to a wrong one. `names` has at least one, and ends with NULL. */
DOTWORK_API int dotwork_suggest(const char *wrong, const char *const *names);

/* Reads a whole number as flags take it, such as 50k or 1,024. `flag` is for the message. */
DOTWORK_API dotwork_status dotwork_read_count(dotwork_job *job, const char *flag, const char *text,
                                              int64_t least, int64_t most, int64_t *count);

/* Joins the parts of a film, without encoding them again, and adds the film's sound. It writes in the folder
 * `out`, under the film's name unless `name` is set. */
DOTWORK_API dotwork_status dotwork_join(dotwork_job *job, const char *film, const char *const *parts,
                                        int part_count);

#ifdef __cplusplus
}
#endif

#endif
