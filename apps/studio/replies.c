#include "apps/studio/studio.h"

#include <stdlib.h>
#include <string.h>

bool is_valid_text(const char *text) {
    json_t *string = json_string(text);
    const bool is_valid = string;
    json_decref(string);
    return is_valid;
}

json_t *json_text(const char *text) {
    if (!text)
        return json_null();

    json_t *string = json_string(text);
    char *plain = string ? NULL : strdup(text);
    if (!plain)
        return string;
    for (char *at = plain; *at; at++)
        if (*at & 128)
            *at = '?';
    string = json_string(plain);
    free(plain);
    return string;
}

static void let_go(void *json) {
    json_decref(json);
}

json_t *task_adopt_json(Task *task, json_t *json) {
    return task_defer(task, let_go, json) ? json : NULL;
}

json_t *describe_as_json(Task *task, const char *topic) {
    const char *text;
    if (!task_did(task, dotwork_describe(task->job, topic, NULL, &text)))
        return NULL;
    return task_adopt_json(task, json_loads(text, 0, NULL));
}

const char *json_to_text(Task *task, json_t *json) {
    char *text = json ? json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(15)) : NULL;
    json_decref(json);
    return task_defer(task, free, text) ? text : NULL;
}

bool reply_text(Exchange *exchange, const char *type, const char *text) {
    exchange->type = type;
    exchange->bytes = text;
    exchange->size = strlen(text);
    return true;
}

bool reply_json(Exchange *exchange, json_t *json) {
    const char *text = json_to_text(&exchange->task, json);
    reply_text(exchange, "application/json", text ? text : "{\"error\":\"out of memory\"}");
    return text;
}

/* A flag's error starts with "--NAME" or "--set STAGE.KEY", perhaps a line and a column, and then ": ". */
static bool starts_with_flag(const char *message) {
    const char *name = strncmp(message, "--set ", strlen("--set ")) ? message : message + strlen("--set ");
    return !strncmp(message, "--", 2) && name[strcspn(name, " :")] == ':' && strstr(name, ": ");
}

void reply_error(Exchange *exchange) {
    Task *task = &exchange->task;
    task_conclude(task, false);
    const char *message = task->message, *flag = NULL;
    if (starts_with_flag(message)) {
        flag = task_print(task, "%.*s", (int)strcspn(message, ":"), message);
        message = strstr(message, ": ") + 2;
    }

    exchange->saved_as = NULL;
    reply_json(exchange, json_pack("{so so sb}", "error", json_text(message), "flag", json_text(flag),
                                   "cancelled", task->status == DOTWORK_CANCELLED));
}
