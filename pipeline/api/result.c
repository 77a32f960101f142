/* Tells a host of a run's views. */
#include "pipeline/api/json.h"
#include "pipeline/api/topics.h"

static void add_inks(JsonWriter *json, const View *view) {
    open_list(json, "inks");
    for (int i = 0; view->palette && i < view->palette->count; i++) {
        const InkFigures *figures = &view->figures[i];
        open_map(json, NULL);
        add_text(json, "name", view->palette->inks[i].name);
        add_colour(json, "colour", view->palette->inks[i].colour);
        add_number(json, "count", (double)figures->count);
        add_numbers(json, "diameters", (double[]){figures->least_diameter, figures->most_diameter}, 2);
        add_number(json, "coverage", figures->coverage);
        add_text(json, "noun", figures->noun);
        close_map(json);
    }
    close_list(json);
}

static void add_facts(JsonWriter *json, const View *view) {
    add_number(json, "width", view->width);
    add_number(json, "height", view->height);
    open_map(json, "picture");
    add_number(json, "x", view->picture.x);
    add_number(json, "y", view->picture.y);
    add_number(json, "width", view->picture.width);
    add_number(json, "height", view->picture.height);
    close_map(json);

    add_number(json, "frames", (double)view->frame_count);
    add_number(json, "fps", view->fps);
    add_inks(json, view);
    add_number(json, "dotDiameter", view_dot_diameter(view));
    add_number(json, "plottingSeconds", view->plotting_seconds);
    add_number(json, "sparedInk", view->spared_ink);
    add_text(json, "mark", view->mark);
    add_number(json, "objects", (double)view->object_count);
    add_numbers(json, "ground", view->ground, 2);
}

bool describe_result(const Question *question) {
    const Results *results = &question->job->results;
    JsonWriter json = {.file = question->file};
    open_map(&json, NULL);
    add_switch(&json, "sketch", results->is_sketch);
    open_list(&json, "views");
    for (size_t i = 0; i < results->view_count; i++) {
        const ResultView *view = &results->views[i];
        open_map(&json, NULL);
        add_text(&json, "title", view->title);
        add_facts(&json, view->drawing);
        if (view->original) {
            open_map(&json, "original");
            add_facts(&json, view->original);
            add_switch(&json, "hasPlates", view->original->has_plates);
            add_numbers(&json, "histogram", view->original->histogram, VIEW_HISTOGRAM_BINS);
            close_map(&json);
        } else {
            add_text(&json, "original", NULL);
        }
        close_map(&json);
    }
    close_list(&json);
    close_map(&json);
    return true;
}
