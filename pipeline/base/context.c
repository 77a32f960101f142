#include "pipeline/base/context.h"

#include <stdarg.h>
#include <string.h>

bool context_progress(Context *context, double done) {
    if (context->listener.progress)
        context->listener.progress(context->listener.user, context->stage, done);
    return context_continues(context);
}

bool context_may_read(Context *context, const char *path) {
    const dotwork_host *host = &context->host;
    const char *refusal = host->check_path ? host->check_path(host->user, path) : NULL;
    return !refusal || misuse(context, "%s", refusal);
}

void context_fail(Context *context, dotwork_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context->message, sizeof context->message, format, arguments);
    va_end(arguments);
    context->status = status;
    context->is_located = false;
}

void context_prefix(Context *context, const char *format, ...) {
    char cause[sizeof context->message];
    memcpy(cause, context->message, sizeof cause);

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context->message, sizeof context->message / 2, format, arguments);
    va_end(arguments);

    size_t used = strlen(context->message);
    snprintf(context->message + used, sizeof context->message - used, ": %.1000s", cause);
}

bool context_conclude(Context *context, bool done) {
    if (context->shortage)
        return fail(context, "%s", context->shortage);
    if (done)
        context->status = DOTWORK_DONE;
    else if (context->cancelled)
        context_fail(context, DOTWORK_CANCELLED, "cancelled");
    return done;
}
