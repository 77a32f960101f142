/* Points on a mesh, against closed forms and brute force. */
#include "tests/unit/check.h"

#include "kernels/space/vector.h"
#include "tests/unit/problems.h"

enum { COUNT = 900 };

static fsot_mesh_point points[2][COUNT];

/* The unit square, in the plane z = 0. */
static const float square_vertices[] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0};
static const uint32_t square_triangles[] = {0, 1, 2, 0, 2, 3};
static const fsot_mesh square = {4, 2, square_vertices, square_triangles};

static void solve(const fsot_mesh_problem *problem, fsot_options options, fsot_mesh_point *result) {
    fsot_report report;
    if (fsot_solve_mesh(problem, &options, result, &report) != FSOT_OK)
        fail_msg("%s", report.message);
}

static double error_on_square(const fsot_mesh_point *from, size_t count, const fsot_density *density) {
    static float flat[2 * COUNT];
    for (size_t i = 0; i < count; i++)
        memcpy(flat + 2 * i, from[i].position, 2 * sizeof(float));
    return blurred_error(flat, count, density);
}

static const fsot_density uniform = {1, 1, (const float[]){1}};

TEST(one_point_finds_the_middle) {
    solve(&(fsot_mesh_problem){1, .mesh = square}, (fsot_options){0}, points[0]);
    assert_near(points[0]->position[0], 0.5, 0.1);
    assert_near(points[0]->position[1], 0.5, 0.1);
    assert_near(points[0]->normal[2], 1, 1e-6);
}

TEST(weights_give_the_position) {
    solve(&(fsot_mesh_problem){COUNT, .mesh = square}, (fsot_options){0}, points[0]);
    for (const fsot_mesh_point *point = points[0]; point < points[0] + COUNT; point++) {
        /* None is pressed against the border. */
        assert_true(fmaxf(fabsf(point->position[0] - 0.5F), fabsf(point->position[1] - 0.5F)) < 0.498F);
        Vec3 sum = {0};
        for (size_t c = 0; c < 3; c++) {
            assert_true(point->weights[c] >= 0);
            const size_t vertex = square_triangles[3 * (size_t)point->triangle + c];
            sum = plus_scaled(sum, vector_of(square_vertices + 3 * vertex), point->weights[c]);
        }
        assert_near(length_of(minus(sum, vector_of(point->position))), 0, 1e-6);
    }
    assert_true(error_on_square(points[0], COUNT, &uniform) < -28);
}

/* Strips 200 times as long as wide, each two triangles with vertices of their own. Every third is wound the
 * other way, and every tenth is there twice. With a gap, none touches the next. */
static fsot_mesh shredded_square(float gap) {
    enum { STRIPS = 200 };
    static float vertices[2 * STRIPS][6][3];
    static uint32_t triangles[2 * STRIPS * 6];
    size_t count = 0;
    for (int strip = 0; strip < STRIPS; strip++)
        for (int copy = 0; copy <= (strip % 10 == 0); copy++, count++)
            for (int c = 0; c < 6; c++) {
                const bool is_reversed = gap == 0 && strip % 3 == 0;
                const float *corner = square_vertices + 3 * (size_t)square_triangles[is_reversed ? 5 - c : c];
                vertices[count][c][0] = ((float)strip + corner[0] * (1 - gap)) / STRIPS;
                vertices[count][c][1] = corner[1];
                triangles[6 * count + c] = (uint32_t)(6 * count + c);
            }
    return (fsot_mesh){6 * count, 2 * count, **vertices, triangles};
}

TEST(slivers_repeats_and_mixed_winding_do_no_harm) {
    solve(&(fsot_mesh_problem){COUNT, .mesh = shredded_square(0)}, (fsot_options){0}, points[0]);
    assert_true(error_on_square(points[0], COUNT, &uniform) < -28);
    for (int i = 0; i < COUNT; i++)
        assert_near(points[0][i].normal[2], 1, 1e-6);
}

TEST(points_hop_over_cracks) {
    solve(&(fsot_mesh_problem){COUNT, .mesh = shredded_square(0.01F)}, (fsot_options){0}, points[0]);
    assert_true(error_on_square(points[0], COUNT, &uniform) < -26);
}

TEST(each_side_of_a_thin_wall_is_even) {
    const float vertices[] = {0, 0, 0,      1, 0, 0,      1, 1, 0,      0, 1, 0,
                              0, 0, -1e-3F, 1, 0, -1e-3F, 1, 1, -1e-3F, 0, 1, -1e-3F};
    const uint32_t triangles[] = {0, 1, 2, 0, 2, 3, 4, 6, 5, 4, 7, 6};
    solve(&(fsot_mesh_problem){COUNT, .mesh = {8, 4, vertices, triangles}}, (fsot_options){0}, points[0]);

    for (int side = 0; side < 2; side++) {
        size_t count = 0;
        for (int i = 0; i < COUNT; i++)
            if ((points[0][i].normal[2] > 0) == side)
                points[1][count++] = points[0][i];
        assert_near((double)count, COUNT / 2.0, 10);
        assert_true(error_on_square(points[1], count, &uniform) < -24);
    }
}

static Inks inks;

static void ink_densities(void *user, const fsot_mesh_point *place, float *values) {
    const int x = (int)fminf(INK_SIDE - 1, place->position[0] * INK_SIDE),
              y = (int)fminf(INK_SIDE - 1, place->position[1] * INK_SIDE);
    for (int ink = 0; ink < 4; ink++)
        values[ink] = ((const Inks *)user)->pixels[ink][y * INK_SIDE + x];
}

static fsot_mesh_problem four_inks_on_a_square(void) {
    const fsot_problem flat = four_inks(&inks, COUNT);
    return (fsot_mesh_problem){
        COUNT, square, ink_densities, &inks, 4, .classes = flat.classes, .class_count = flat.class_count};
}

TEST(classes_follow_their_densities) {
    const fsot_mesh_problem problem = four_inks_on_a_square();
    solve(&problem, (fsot_options){0}, points[0]);
    for (size_t ink = 0; ink < 4; ink++)
        assert_true(error_on_square(points[0] + ink * COUNT / 4, COUNT / 4, &inks.densities[ink]) < -19);

    for (int i = 0; i < COUNT; i++) {
        float values[4];
        ink_densities(&inks, &points[0][i], values);
        assert_true(values[i / (COUNT / 4)] > 0);
    }
}

TEST(threads_and_instruction_sets_change_no_bit) {
    const fsot_mesh_problem problem = four_inks_on_a_square();
    solve(&problem, (fsot_options){.steps = 15, .threads = 1, .simd = FSOT_SIMD_PORTABLE}, points[0]);
    for (fsot_simd simd = FSOT_SIMD_AUTO; simd <= FSOT_SIMD_AVX512; simd++) {
        const fsot_options options = {.steps = 15, .threads = 2 + (int)simd, .simd = simd};
        if (fsot_solve_mesh(&problem, &options, points[1], NULL) != FSOT_UNAVAILABLE)
            assert_memory_equal(points[0], points[1], sizeof points[0]);
    }
}

TEST(footprints_keep_apart_or_are_refused) {
    static float radii[COUNT];
    const fsot_mesh_problem problem = {COUNT, square, .footprints = radii};
    for (int i = 0; i < COUNT; i++)
        radii[i] = i % 10 ? 0.011F : 0.03F;
    solve(&problem, (fsot_options){0}, points[0]);
    for (int i = 0; i < COUNT; i++)
        for (int j = 0; j < i; j++)
            assert_true(length_of(minus(vector_of(points[0][i].position),
                                        vector_of(points[0][j].position))) >= radii[i] + radii[j]);

    for (int i = 0; i < COUNT; i++)
        radii[i] = 0.022F;
    assert_int_equal(fsot_solve_mesh(&problem, NULL, points[0], NULL), FSOT_CROWDED);
}

static bool count_down(void *user, double done) {
    (void)done;
    return --*(int *)user > 0;
}

TEST(it_cancels_at_any_moment) {
    const fsot_mesh_problem problem = four_inks_on_a_square();
    fsot_status status = FSOT_CANCELLED;
    int tries = 0;
    for (int calls = 1; status == FSOT_CANCELLED; calls += 1 + calls / 5, tries++) {
        int left = calls;
        const fsot_options options = {.steps = 3, .threads = 1, .progress = count_down, .user = &left};
        status = fsot_solve_mesh(&problem, &options, points[0], NULL);
    }
    assert_int_equal(status, FSOT_OK);
    assert_true(tries > 10);
}

static void nothing(void *user, const fsot_mesh_point *place, float *values) {
    (void)user;
    (void)place;
    values[0] = NAN;
}

TEST(bad_meshes_are_named) {
    const uint32_t beyond[] = {0, 1, 4}, flat[] = {0, 1, 1};
    const float endless[] = {0, 0, 0, 1, 0, 0, 1, INFINITY, 0};
    const struct {
        fsot_mesh_problem problem;
        const char *message;
    } cases[] = {{{.point_count = 5}, "no triangles"},
                 {{5, .mesh = {4, 1, square_vertices, beyond}}, "does not exist"},
                 {{5, .mesh = {4, 1, square_vertices, flat}}, "no area"},
                 {{5, .mesh = {3, 1, endless, square_triangles}}, "not finite"},
                 {{5, square, .density_count = 1}, "their function"},
                 {{5, square, nothing, .density_count = 1}, "density 0 is zero"},
                 {{5, square, .footprints = (float[5]){-1}}, "footprints"},
                 {{FSOT_MAX_MESH_POINTS + 1, .mesh = square}, "at most"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        fsot_report report;
        assert_int_equal(fsot_solve_mesh(&cases[i].problem, NULL, points[0], &report), FSOT_INVALID);
        if (!strstr(report.message, cases[i].message))
            fail_msg("'%s' lacks '%s'", report.message, cases[i].message);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(one_point_finds_the_middle),
                                       cmocka_unit_test(weights_give_the_position),
                                       cmocka_unit_test(slivers_repeats_and_mixed_winding_do_no_harm),
                                       cmocka_unit_test(points_hop_over_cracks),
                                       cmocka_unit_test(each_side_of_a_thin_wall_is_even),
                                       cmocka_unit_test(classes_follow_their_densities),
                                       cmocka_unit_test(threads_and_instruction_sets_change_no_bit),
                                       cmocka_unit_test(footprints_keep_apart_or_are_refused),
                                       cmocka_unit_test(it_cancels_at_any_moment),
                                       cmocka_unit_test(bad_meshes_are_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
