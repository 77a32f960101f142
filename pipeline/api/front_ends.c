/* Small services, so that every front end reads files and words as the library does. */
#include "pipeline/api/flags.h"
#include "pipeline/formats/video/join.h"

#include <string.h>

dotwork_content dotwork_identify(const void *start, size_t size) {
    char text[1024] = "";
    const Bytes bytes = {text, size < sizeof text ? size : sizeof text - 1};
    if (size)
        memcpy(text, start, bytes.size);
    if (looks_like_picture(&bytes))
        return DOTWORK_PICTURE;
    return looks_like_video(&bytes) ? DOTWORK_VIDEO : DOTWORK_UNKNOWN;
}

int dotwork_suggest(const char *wrong, const char *const *names) {
    Locale host_locale = locale_make_plain();
    Suggestion suggestion = {.wrong = wrong};
    int index = find_name(names, &suggestion);
    if (index < 0)
        index = find_name(names, &(Suggestion){.wrong = suggestion.best});
    locale_restore(host_locale);
    return index < 0 ? 0 : index;
}

dotwork_status dotwork_read_count(dotwork_job *job, const char *flag, const char *text, int64_t least,
                                  int64_t most, int64_t *count) {
    Locale host_locale = job_begin(job);
    Context *context = &job->context;
    if (!*text)
        return job_end(job, host_locale, misuse(context, "--%s needs a value", flag));

    double number = 0;
    bool done = parse_count(context, text, &number);
    if (done && (number < (double)least || number > (double)most))
        done = misuse(context, "%s is out of range; the limits are %.10g and %.10g", text, (double)least,
                      (double)most);
    if (done)
        *count = (int64_t)number;
    return job_end(job, host_locale, done || prefix_error(context, "--%s", flag));
}

static bool join(dotwork_job *job, Pool *scratch, const char *film, const char *const *parts,
                 int part_count) {
    Context *context = &job->context;
    Flags flags;
    if (part_count < 1)
        return misuse(context, "there are no parts to join");
    if (!job_read_flags(job, scratch, &flags) || !context_may_read(context, film))
        return false;
    for (int i = 0; i < part_count; i++)
        if (!context_may_read(context, parts[i]))
            return false;

    const bool is_named = is_from_flag(node_find(&job->recipe.flags, "name"));
    context->listener = job_listener(job);
    return join_parts(scratch, film, parts, part_count,
                      &(Folder){.path = flags.out, .name = is_named ? flags.name : stem_of(scratch, film)});
}

dotwork_status dotwork_join(dotwork_job *job, const char *film, const char *const *parts, int part_count) {
    Locale host_locale = job_begin(job);
    Pool scratch = {.context = &job->context};
    job_forget_results(job);
    const bool done = join(job, &scratch, film, parts, part_count);
    pool_free(&scratch);
    return job_end(job, host_locale, done);
}
