#include "apps/cli/words.h"

#include "apps/cli/platform.h"

#include <ctype.h>
#include <string.h>

int match_flag(const char *name, int count, const char **words, const char **value) {
    const size_t length = strlen(name);
    if (strncmp(words[0], name, length) != 0 || (words[0][length] && words[0][length] != '='))
        return 0;

    if (words[0][length]) {
        *value = words[0] + length + 1;
        return 1;
    }
    *value = count > 1 ? words[1] : "";
    return count > 1 ? 2 : 1;
}

const char *take_flag(const char *name, int *count, const char **words) {
    const char *value = NULL;
    int kept = 0;
    for (int i = 0; i < *count;) {
        const int taken = match_flag(name, *count - i, words + i, &value);
        if (!taken)
            words[kept++] = words[i++];
        i += taken;
    }
    *count = kept;
    return value;
}

const char *recipe_for_pictures(int count, const char **words, const char *usual) {
    for (int i = 0; i < count; i++) {
        const char *value;
        if (match_flag("--recipe", count - i, words + i, &value) && *value)
            usual = value;
    }
    return usual;
}

bool is_path(const char *word) {
    return strchr(word, '.') || file_name_of(word) != word;
}

bool is_shipped_name(Task *task, const char *name) {
    return task_describe(task, "recipes", name);
}

bool same_but_for_case(const char *a, const char *b) {
    while (*a && tolower((unsigned char)*a) == tolower((unsigned char)*b)) {
        a++;
        b++;
    }
    return !*a && !*b;
}

bool names_a_recipe(Task *task, const char *word) {
    const char *dot = strrchr(word, '.');
    if (dot)
        return same_but_for_case(dot, ".yaml") || same_but_for_case(dot, ".yml");
    return !is_ordinary_file(word) && is_shipped_name(task, word);
}

dotwork_content content_of(const char *path) {
    FILE *file = is_ordinary_file(path) ? open_file(path, "rb") : NULL;
    if (!file)
        return DOTWORK_UNKNOWN;
    char start[1024];
    const size_t size = fread(start, 1, sizeof start, file);
    fclose(file);
    return dotwork_identify(start, size);
}

const char *file_stem_of(Task *task, const char *path) {
    const char *name = file_name_of(path), *dot = strrchr(name, '.');
    return dot && dot > name ? task_print(task, "%.*s", (int)(dot - name), name) : name;
}

const char *path_as_value(Task *task, const char *path) {
    const bool is_plain = is_path(path) && !strchr("[{~ -", *path);
    return is_plain || !strcmp(path, "-") ? path : task_print(task, "./%s", path);
}

const char *for_shell(Task *task, const char *word) {
    const char *quoted = task_describe(task, "shell-word", word);
    task->lacks_memory |= !quoted;
    return quoted ? quoted : "";
}

const char *param_for_picture(const Task *task) {
    if (dotwork_get(task->job, "image", NULL))
        return "image";
    return dotwork_get(task->job, "frames", NULL) ? "frames" : NULL;
}

bool prefer_video(Task *task) {
    const bool is_for_frames = *task_get(task, "job.shipped") && dotwork_get(task->job, "frames", NULL);
    return !is_for_frames || task_has_set(task, "formats") ||
           task_did(task, dotwork_set(task->job, "formats", "mp4"));
}
