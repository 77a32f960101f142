/* Stipples a ramp from memory, and prints where the dots are. */
#include <dotwork.h>
#include <stdio.h>
#include <string.h>

enum { WIDTH = 256, HEIGHT = 64 };

static const double *column_called(const char *name, const dotwork_column *columns, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!strcmp(columns[i].name, name))
            return columns[i].numbers;
    return NULL;
}

int main(void) {
    static uint8_t grey[HEIGHT][WIDTH];
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            grey[y][x] = (uint8_t)x;
    const dotwork_pixels ramp = {.width = WIDTH, .height = HEIGHT, .colours = 1, .samples = grey};

    dotwork_job *job = dotwork_new(NULL);
    if (!job)
        return 1;

    const dotwork_column *columns;
    size_t column_count, dot_count;
    if (dotwork_open(job, "mono") || dotwork_give_pixels(job, "image", &ramp) ||
        dotwork_set(job, "points", "2000") || dotwork_run(job, DOTWORK_POINTS) ||
        dotwork_columns(job, 0, &columns, &column_count, &dot_count)) {
        fprintf(stderr, "%s\n", dotwork_message(job));
        dotwork_free(job);
        return 1;
    }

    const double *x = column_called("x", columns, column_count),
                 *y = column_called("y", columns, column_count);
    for (size_t dot = 0; x && y && dot < dot_count; dot++)
        printf("%.2f mm, %.2f mm\n", x[dot], y[dot]);
    dotwork_free(job);
    return 0;
}
