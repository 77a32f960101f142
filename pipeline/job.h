/* One run of a recipe: its settings, and the values that its stages hand on. */
#ifndef DOTWORK_JOB_H
#define DOTWORK_JOB_H

#include "pipeline/base/progress.h"
#include "pipeline/draw/sheet.h"
#include "pipeline/values/classes.h"
#include "pipeline/values/clip.h"
#include "pipeline/values/pixel_tile.h"
#include "pipeline/values/scene.h"

enum { DEFAULT_POINTS = 100000 };

/* What stages tell one another before any of them runs. */
typedef struct {
    long points;          /* 0 if not given */
    double diameter;      /* of a dot in mm, where that sets the number of points; else 0 */
    double pen_diameter;  /* the same, for when neither is given */
    const Layout *layout; /* of the first stage that draws */
    double dpi;           /* the finest raster of that layout; 0 if there is none */
    bool has_palette;     /* the job's inks are known already */
    bool has_frames;
    int dimensions; /* of the points; 0 if read from a file */
} Plan;

typedef struct {
    Pool pool;
    Folder folder;
    Progress progress;
    FILE *summary;
    fsot_options solver; /* the command line's */
    Plan plan;

    Picture picture;
    Frames frames;
    Separation separation;
    Palette palette;
    Densities densities;
    double mixture_weights[1 << MAX_INKS];
    Classes classes;
    Windows windows;
    /* What gave the points, so that they can be made again with another seed. */
    fsot_problem problem;
    fsot_options options;
    Points points;
    Clip clip;
    Scene scene;
    PixelTile tile;
    Sheet sheet;
} Job;

void job_free(Job *job);
/* For classes whose groups are not inks: drops any densities, and gives each group a colour. */
void job_use_plain_groups(Job *job);
/* A guess good enough to choose resolutions by. */
double job_expected_points(const Job *job);
/* The pixels worth keeping of a picture: finer detail than a few to a dot cannot show. */
double job_working_pixels(const Job *job);
/* The number of dots that a picture with this load and aspect gets. It also checks that its page can be
 * drawn. */
bool job_count_points(const Job *job, double load, double aspect, size_t *count, Error *error);
/* Notes a drawing stage's layout in the plan. `dpi` is 0 if it writes no raster. */
bool job_plan_layout(Job *job, const Layout *layout, double dpi, Error *error);
/* Notes the number of points or the dot size in the plan. */
bool job_plan_points(Job *job, long points, double diameter, Error *error);
/* fsot_solve, with its failures as errors and its warnings shown. `report` may be NULL. */
bool solve_points(const fsot_problem *problem, const fsot_options *options, float *points,
                  fsot_report *report, Error *error);
/* Dots, diameter and coverage of each ink. */
void job_summarise_sheet(const Job *job, const Sheet *sheet);

#endif
