/* The library's entry point for points on a mesh. */
#include "kernels/cpu/kernels.h"
#include "kernels/mesh/job.h"

#include <float.h>
#include <stdlib.h>

static const char *mesh_fault(const fsot_mesh *mesh) {
    if (!mesh->triangle_count || !mesh->triangles || !mesh->vertices)
        return "the mesh has no triangles";

    for (size_t i = 0; i < 3 * mesh->triangle_count; i++) {
        if (mesh->triangles[i] >= mesh->vertex_count)
            return "a triangle names a vertex that does not exist";
        for (int axis = 0; axis < 3; axis++)
            if (!(fabsf(mesh->vertices[3 * (size_t)mesh->triangles[i] + axis]) <= 1e30F))
                return "a vertex is not finite, or is beyond 1e30";
    }
    return NULL;
}

static fsot_status check_problem(const fsot_mesh_problem *problem, fsot_report *report) {
    const fsot_mesh *mesh = &problem->mesh;
    if (problem->point_count > FSOT_MAX_MESH_POINTS || mesh->triangle_count > FSOT_MAX_TRIANGLES ||
        mesh->vertex_count > 3 * (size_t)FSOT_MAX_TRIANGLES)
        return fsot_fail(report, FSOT_INVALID, "a mesh may have at most %d triangles, and take %d points",
                         FSOT_MAX_TRIANGLES, FSOT_MAX_MESH_POINTS);
    if (problem->density_count < 0 || problem->density_count > FSOT_MAX_MESH_DENSITIES ||
        (problem->density_count && !problem->densities))
        return fsot_fail(report, FSOT_INVALID,
                         "there may be from 0 to %d densities, and they need their function",
                         FSOT_MAX_MESH_DENSITIES);
    if (problem->footprints && !fsot_all_within(problem->footprints, problem->point_count, FLT_MAX))
        return fsot_fail(report, FSOT_INVALID, "footprints must be finite and 0 or more");

    const char *fault = mesh_fault(mesh);
    return fault ? fsot_fail(report, FSOT_INVALID, "%s", fault) : FSOT_OK;
}

static fsot_status check_options(MeshJob *job) {
    const fsot_options *options = &job->task.options;
    fsot_report *report = job->task.report;
    if (options->solver != FSOT_FAST || options->axis_share > 0)
        return fsot_fail(report, FSOT_INVALID, "a mesh takes no paper solver or axis share");

    /* A cluster is as wide as AVX2, so wider instructions gain nothing. */
    const CpuKernels *kernels =
        fsot_cpu_kernels(options->simd == FSOT_SIMD_AUTO ? FSOT_SIMD_AVX2 : options->simd);
    if (!kernels && options->simd != FSOT_SIMD_AUTO)
        return fsot_fail(report, FSOT_UNAVAILABLE, "this processor lacks that instruction set");
    kernels = kernels ? kernels : &fsot_portable_kernels;
    job->kernels = kernels->mesh;
    snprintf(report->kernels, sizeof report->kernels, "%s", kernels->name);
    return FSOT_OK;
}

static void free_pieces(Pieces *pieces) {
    free(pieces->particles);
    free(pieces->faces);
    free(pieces->masses);
    *pieces = (Pieces){0};
}

static fsot_status prepare_ground(MeshJob *job) {
    SolveTask *task = &job->task;
    job->plane_count = (size_t)job->problem->density_count + 1;
    if (!fsot_groups_build(&job->groups, task, SIZE_MAX))
        return fsot_stopped(task);
    if (!job->groups.coupling)
        return fsot_fail(task->report, FSOT_INVALID,
                         "on a mesh, the classes may cut the points into at most %d runs",
                         MAX_COUPLED_GROUPS);

    if (!fsot_surface_build(&job->surface, &job->problem->mesh, task->progress))
        return fsot_stopped(task);
    if (job->surface.area == 0)
        return fsot_fail(task->report, FSOT_INVALID, "the mesh's triangles have no area");

    if (!fsot_cut_pieces(job))
        return fsot_stopped(task);
    for (int plane = 0; plane < job->problem->density_count; plane++)
        if (job->pieces.is_empty[plane]) {
            task->report->empty_density = plane + 1;
            return fsot_fail(task->report, FSOT_INVALID, "density %d is zero all over the mesh", plane);
        }
    return FSOT_OK;
}

static fsot_status place(MeshJob *job) {
    const fsot_status status = prepare_ground(job);
    if (status != FSOT_OK)
        return status;
    if (!fsot_lay_probes(job) || !fsot_start_walkers(job))
        return fsot_stopped(&job->task);
    if (job->task.options.start_only)
        return FSOT_OK;

    if (!fsot_survey_targets(job))
        return fsot_stopped(&job->task);
    free_pieces(&job->pieces);
    if (!fsot_relax_walkers(job))
        return fsot_stopped(&job->task);
    return job->problem->footprints ? fsot_part_footprints(job) : FSOT_OK;
}

static void close_job(MeshJob *job) {
    free(job->walkers.sites);
    free(job->walkers.faces);
    free(job->walkers.indices);
    free(job->walkers.spacings);
    free(job->probes.clusters);
    free(job->probes.targets);
    free_pieces(&job->pieces);
    fsot_surface_free(&job->surface);
    fsot_groups_free(&job->groups);
    fsot_task_close(&job->task);
}

fsot_status fsot_solve_mesh(const fsot_mesh_problem *problem, const fsot_options *options,
                            fsot_mesh_point *points, fsot_report *report) {
    fsot_report unread;
    report = report ? report : &unread;
    *report = (fsot_report){0};
    if (!problem || !points)
        return fsot_fail(report, FSOT_INVALID, "the problem and the points must not be NULL");
    if (options && options->warm_start)
        return fsot_fail(report, FSOT_INVALID, "a mesh takes no warm start");
    fsot_status status = check_problem(problem, report);
    if (status != FSOT_OK || !problem->point_count)
        return status;

    /* Classes are checked and summed as on a square, where plain densities stand in for the mesh's. */
    const fsot_density stand_ins[FSOT_MAX_MESH_DENSITIES] = {0};
    const fsot_problem classes = {.point_count = problem->point_count,
                                  .densities = stand_ins,
                                  .density_count = problem->density_count,
                                  .classes = problem->classes,
                                  .class_count = problem->class_count};
    Progress progress;
    MeshJob job = {problem, .task = {.report = report, .progress = &progress}};
    status = fsot_task_open(&job.task, &classes, options);
    if (status == FSOT_OK)
        status = check_options(&job);
    if (status == FSOT_OK)
        status = place(&job);

    for (size_t i = 0; status == FSOT_OK && i < problem->point_count; i++)
        points[job.walkers.indices[i]] = fsot_surface_describe(&job.surface, walker_footing(&job.walkers, i));
    if (status == FSOT_OK)
        fsot_progress_tell(&progress, 1);
    close_job(&job);
    return status;
}
