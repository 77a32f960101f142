/* What a stage says while it works. The host hears it at once; the journal keeps it, so that a result from
 * the cache says the same. Not for worker threads. */
#pragma once

#include "kernels/core/progress.h"
#include "pipeline/base/files.h"

typedef enum {
    NOTE_WARNING,
    NOTE_SUMMARY,
    NOTE_FILE, /* the path of a file that the stage writes */
    NOTE_INPUT /* of one that it reads, though the recipe does not name it */
} NoteKind;

typedef struct Note {
    struct Note *next;
    NoteKind kind;
    FileStamp stamp; /* of an input when it was read, and of a file once it is written */
    char text[];
} Note;

typedef struct Journal {
    Pool *pool;
    Note *first, *last;
} Journal;

/* One line, without its end. */
void note(Context *context, NoteKind kind, const char *format, ...) PRINTF_LIKE(3);
#define warn(context, ...) note(context, NOTE_WARNING, __VA_ARGS__)
#define summarise(context, ...) note(context, NOTE_SUMMARY, __VA_ARGS__)

/* Records a file that is read though the recipe does not name it, or that was looked for in vain. */
void note_input(Context *context, const char *path);
/* What is made from a result depends on that result's inputs too. */
void journal_inherit_inputs(Journal *journal, const Journal *from);

/* Tells the host the notes of one kind again. */
void journal_repeat(Context *context, const Journal *journal, NoteKind kind);
void journal_stamp_files(Journal *journal);
/* Whether all its files and inputs are as they were when stamped. */
bool journal_files_unchanged(const Journal *journal);
