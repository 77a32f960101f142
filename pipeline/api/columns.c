/* Gives a CSV among a run's results as columns. */
#include "pipeline/api/job.h"
#include "pipeline/formats/tables/table.h"

#include <string.h>

/* These hold names, which may look like numbers, or all be empty. */
static const char *const name_columns[] = {"ink",          "color",          "paper", "kind",
                                           "sprite",       "model",          "class", "mark",
                                           "mark_outline", "edges_left_out", NULL};

/* An empty field is NAN. False if any other is no number. */
static bool read_numbers(const char *const *texts, size_t count, double *numbers) {
    Table one = {.count = 1};
    for (size_t row = 0; row < count; row++) {
        one.fields[0] = (char *)texts[row];
        numbers[row] = NAN;
        if (*texts[row] && !table_number(&one, 0, &numbers[row]))
            return false;
    }
    return true;
}

/* The column comes with its fields as texts, from `scratch`. */
static bool settle_column(Pool *pool, size_t row_count, dotwork_column *column) {
    const char *const *fields = column->texts;
    double *numbers = pool_take(pool, row_count + 1, sizeof *numbers);
    if (!numbers)
        return false;
    if (!is_one_of(column->name, name_columns) && read_numbers(fields, row_count, numbers)) {
        *column = (dotwork_column){column->name, .numbers = numbers};
        return true;
    }
    pool_drop(pool, numbers);

    /* Most rows repeat one of a few names. An apostrophe keeps a spreadsheet from running a name. */
    const char **texts = pool_take(pool, row_count + 1, sizeof *texts);
    for (size_t row = 0; texts && row < row_count; row++) {
        enum { LOOK_BACK = 16 };
        for (size_t back = 1; !texts[row] && back <= row && back <= LOOK_BACK; back++)
            if (!strcmp(fields[row], fields[row - back]))
                texts[row] = texts[row - back];
        if (!texts[row])
            texts[row] = pool_print(pool, "%s", fields[row] + (*fields[row] == '\''));
    }
    column->texts = texts;
    return context_continues(pool->context);
}

static size_t count_lines(const char *text) {
    size_t count = 1;
    for (const char *end = strchr(text, '\n'); end; end = strchr(end + 1, '\n'))
        count++;
    return count;
}

static dotwork_column *read_columns(Pool *pool, Pool *scratch, const Bytes *csv, size_t *column_count,
                                    size_t *row_count) {
    Context *context = pool->context;
    const size_t most_rows = count_lines(csv->data);
    Table table = {.rest = pool_copy(scratch, csv->data, csv->size + 1, 1), .separator = ',', .next_line = 1};
    if (!table.rest || !table_next(context, &table))
        return NULL;

    const size_t count = *column_count = table.count;
    dotwork_column *columns = pool_take(pool, count + 1, sizeof *columns);
    const char **fields = pool_take(scratch, most_rows, (count + 1) * sizeof *fields);
    if (!columns || !fields)
        return NULL;
    for (size_t i = 0; i < count; i++)
        columns[i] =
            (dotwork_column){pool_print(pool, "%s", table.fields[i]), .texts = fields + i * most_rows};

    for (*row_count = 0; context_continues(context); ++*row_count) {
        if (!table_next(context, &table))
            return NULL;
        if (!table.count)
            break;
        for (size_t i = 0; i < count; i++)
            fields[i * most_rows + *row_count] = i < (size_t)table.count ? table.fields[i] : "";
    }

    for (size_t i = 0; i < count; i++)
        if (!context_continues(context) || !settle_column(pool, *row_count, &columns[i]))
            return NULL;
    return columns;
}

dotwork_status dotwork_columns(dotwork_job *job, size_t file, const dotwork_column **columns,
                               size_t *column_count, size_t *row_count) {
    Locale host_locale = job_begin(job);
    Results *results = &job->results;
    const ResultFile *csv = file < results->file_count ? &results->files[file] : NULL;
    const char *ending = csv && csv->bytes.data ? strrchr(csv->name, '.') : NULL;
    if (!ending || strcmp(ending, ".csv") != 0)
        return job_end(job, host_locale,
                       misuse(&job->context, "file %zu is no CSV among the run's bytes", file));

    Pool scratch = {.context = &job->context};
    *columns = read_columns(&results->pool, &scratch, &csv->bytes, column_count, row_count);
    pool_free(&scratch);
    return job_end(job, host_locale, *columns);
}
