#include "apps/studio/studio.h"

#include <stdlib.h>
#include <string.h>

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

json_t *pool_adopt_json(Pool *pool, json_t *json) {
    if (!json)
        no_memory(pool->context);
    return json && pool_defer(pool, let_go, json) ? json : NULL;
}

const char *json_to_text(Pool *pool, json_t *json) {
    char *text = json ? json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(15)) : NULL;
    json_decref(json);
    if (!text)
        no_memory(pool->context);
    return text && pool_defer(pool, free, text) ? text : NULL;
}

bool reply_json(Exchange *exchange, json_t *json) {
    const char *text = json_to_text(&exchange->pool, json);
    exchange->type = "application/json";
    exchange->bytes = text ? text : "{\"error\":\"out of memory\"}";
    exchange->size = strlen(exchange->bytes);
    return text;
}

/* A flag's error starts with "--NAME" or "--set STAGE.KEY", perhaps a line and a column, and then ": ". */
void reply_error(Exchange *exchange) {
    Context *context = &exchange->context;
    context_conclude(context, false);

    const char *message = context->message, *flag = NULL, *end = strstr(message, ": ");
    if (context->is_located && !strncmp(message, "--", 2) && end) {
        flag = pool_print(&exchange->pool, "%.*s", (int)strcspn(message, ":"), message);
        message = end + 2;
    }
    exchange->saved_as = NULL;
    reply_json(exchange, json_pack("{so so sb}", "error", json_text(message), "flag", json_text(flag),
                                   "cancelled", context->status == DOTWORK_CANCELLED));
}
