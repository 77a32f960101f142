#include "pipeline/base/journal.h"

#include <limits.h>
#include <stdarg.h>
#include <string.h>

static void tell_host(const Listener *listener, NoteKind kind, const char *text) {
    if (kind == NOTE_WARNING && listener->warning)
        listener->warning(listener->user, text);
    if (kind == NOTE_SUMMARY && listener->summary)
        listener->summary(listener->user, text);
    if (kind == NOTE_FILE && listener->file)
        listener->file(listener->user, text);
}

static void keep(Journal *journal, NoteKind kind, const char *text, FileStamp stamp) {
    size_t size = strlen(text) + 1;
    Note *kept = pool_take(journal->pool, 1, sizeof *kept + size);
    if (!kept)
        return;
    kept->kind = kind;
    kept->stamp = stamp;
    memcpy(kept->text, text, size);

    if (journal->last)
        journal->last->next = kept;
    else
        journal->first = kept;
    journal->last = kept;
}

void note(Context *context, NoteKind kind, const char *format, ...) {
    /* Work that was cut short has nothing true to say. */
    if (!context_continues(context))
        return;

    char text[2 * PATH_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    tell_host(&context->listener, kind, text);
    if (context->journal)
        keep(context->journal, kind, text, (FileStamp){0});
}

static void keep_input(Journal *journal, const char *path, FileStamp stamp) {
    for (const Note *kept = journal->first; kept; kept = kept->next)
        if (kept->kind == NOTE_INPUT && !strcmp(kept->text, path))
            return;
    keep(journal, NOTE_INPUT, path, stamp);
}

void note_input(Context *context, const char *path) {
    FileStamp stamp;
    file_stamp(path, &stamp);
    if (context->journal)
        keep_input(context->journal, path, stamp);
}

void journal_inherit_inputs(Journal *journal, const Journal *from) {
    for (const Note *kept = from->first; kept; kept = kept->next)
        if (kept->kind == NOTE_INPUT)
            keep_input(journal, kept->text, kept->stamp);
}

void journal_repeat(Context *context, const Journal *journal, NoteKind kind) {
    for (const Note *kept = journal->first; kept; kept = kept->next)
        if (kept->kind == kind)
            tell_host(&context->listener, kind, kept->text);
}

void journal_stamp_files(Journal *journal) {
    for (Note *kept = journal->first; kept; kept = kept->next)
        if (kept->kind == NOTE_FILE)
            file_stamp(kept->text, &kept->stamp);
}

bool journal_files_unchanged(const Journal *journal) {
    for (const Note *kept = journal->first; kept; kept = kept->next) {
        if (kept->kind != NOTE_FILE && kept->kind != NOTE_INPUT)
            continue;
        FileStamp now;
        const bool is_lost = !file_stamp(kept->text, &now) && kept->kind == NOTE_FILE;
        if (is_lost || memcmp(&now, &kept->stamp, sizeof now) != 0)
            return false;
    }
    return true;
}
