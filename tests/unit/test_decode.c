#include <glob.h>

#include "core/base/file.h"
#include "image/jpeg2000/decoder/decoder.h"
#include "image/jpeg2000/openjpeg/openjpeg_decoder.h"
#include "tests/unit/random_stream.h"

static const Header *header_of(Fixture *t, Bytes stream)
{
    Header *header = ARENA_NEW(t->arena, Header);
    REQUIRE(header_read(stream, header, &t->err));
    REQUIRE(header->is_common);
    return header;
}

static Image *decode(Fixture *t, const Header *header, Shortcuts shortcuts, CpuLevel cpu,
                     Pool *pool)
{
    Image *image = decoder_decode(header, shortcuts, cpu, pool, &t->err);
    REQUIRE(image);
    return image;
}

/* Releases both. */
static void expect_within(Image *actual, Image *expected, int tolerance)
{
    assert_memory_equal(&actual->shape, &expected->shape, sizeof actual->shape);
    size_t area = image_area(actual->shape);
    int worst = 0;
    for (int c = 0; c < actual->shape.channels; c++)
        for (size_t i = 0; i < area; i++)
            worst = MAX(worst, abs(actual->planes[c][i] - expected->planes[c][i]));
    shared_release(actual);
    shared_release(expected);
    assert_in_range(worst, 0, tolerance);
}

static void expect_openjpegs_pixels(Fixture *t, Bytes stream)
{
    const Header *header = header_of(t, stream);
    for (uint8_t discard = 0; discard <= openjpeg_levels(stream, &header->survey); discard++) {
        Image *expected = openjpeg_decode(stream, discard, &t->err);
        REQUIRE(expected);
        expect_within(decode(t, header, (Shortcuts){discard}, cpu_level(), NULL), expected,
                      header->coding.wavelet == WAVELET_9_7);
    }
}

TEST(random_streams_decode_as_in_openjpeg_at_every_reduction)
{
    for (int round = 0; round < 400; round++)
        expect_openjpegs_pixels(t, random_stream(t, round % 40 == 0 ? 600 : 4 << round % 6));
}

/* On others, they differ in what a cut does to earlier layers, and to packets without a marker. */
static bool all_openjpegs_cut_alike(const Header *header)
{
    return header->layers == 1 && !(header->style & STYLE_HEADER_ENDS);
}

TEST(streams_that_are_cut_short_decode_as_in_openjpeg)
{
    int compared = 0;
    for (int round = 0; round < 100;) {
        Bytes whole = random_stream(t, 128);
        if (!all_openjpegs_cut_alike(header_of(t, whole)))
            continue;
        round++;
        for (int cut = 0; cut < 6; cut++) {
            Bytes stream =
                bytes_first(whole, whole.size - random_below(t, (uint32_t)whole.size / 2));
            Image *picture = openjpeg_decode(stream, 0, &t->err);
            error_clear(&t->err);
            if (picture)
                expect_openjpegs_pixels(t, stream);
            compared += picture != NULL;
            shared_release(picture);
        }
    }
    assert_in_range(compared, 300, 600);
}

static void free_paths(void *found)
{
    globfree(found);
}

TEST(real_textures_decode_as_in_openjpeg_at_every_reduction)
{
    const char *data = getenv("KILN_TEST_DATA");
    if (!data)
        data = "../shared";
    glob_t *found = ARENA_NEW(t->arena, glob_t);
    arena_defer(t->arena, free_paths, found);
    const char *const folders[] = {"assets", "faults/*", "faults/*/*"};
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        glob(arena_printf(t->arena, "%s/%s/*.j2c", data, folders[i]), GLOB_APPEND, NULL, found);
    if (found->gl_pathc == 0 && !getenv("KILN_REQUIRE_TEST_DATA"))
        skip();
    REQUIRE(found->gl_pathc > 0);
    for (size_t i = 0; i < found->gl_pathc; i++) {
        const Blob *file = shared_give(t->arena, file_read(found->gl_pathv[i], &t->err));
        REQUIRE(file);
        const Header *header = header_of(t, file->bytes);
        if (!header->survey.damage || all_openjpegs_cut_alike(header))
            expect_openjpegs_pixels(t, file->bytes);
        else
            shared_release(decode(t, header, (Shortcuts){0}, cpu_level(), NULL));
    }
}

TEST(pixels_depend_on_neither_kernels_nor_threads)
{
    Pool *pool = pool_new(t->arena, 3);
    for (int round = 0; round < 100; round++) {
        const Header *header = header_of(t, random_stream(t, round % 10 == 0 ? 700 : 100));
        Shortcuts shortcuts = {(uint8_t)(round % 3)};
        expect_within(decode(t, header, shortcuts, cpu_level(), pool),
                      decode(t, header, shortcuts, CPU_PLAIN, NULL), 0);
    }
}

static bool is_near_alpha(const Image *image, int x, int y)
{
    ImageShape shape = image->shape;
    const int margin = SHORTCUT_CLEAR_MARGIN;
    for (int row = MAX(y - margin, 0); row <= MIN(y + margin, shape.height - 1); row++)
        for (int column = MAX(x - margin, 0); column <= MIN(x + margin, shape.width - 1); column++)
            if (image->planes[PLANE_ALPHA][row * shape.width + column])
                return true;
    return false;
}

TEST(colour_is_left_out_only_where_it_cannot_show)
{
    int spared = 0;
    for (int round = 0; round < 200; round++) {
        const Header *header = header_of(t, random_stream(t, 200));
        if (header->survey.shape.channels < IMAGE_RGBA)
            continue;
        const Image *images[COLOUR_NOWHERE + 1];
        for (ColourNeed need = 0; need <= COLOUR_NOWHERE; need++)
            images[need] =
                shared_give(t->arena, decode(t, header, (Shortcuts){(uint8_t)(round % 2), need},
                                             cpu_level(), NULL));
        const Image *whole = images[COLOUR_EVERYWHERE];
        int width = whole->shape.width;
        size_t area = image_area(whole->shape);
        for (ColourNeed need = 1; need <= COLOUR_NOWHERE; need++)
            assert_memory_equal(image_alpha_plane(images[need]), image_alpha_plane(whole), area);
        for (int c = 0; c < IMAGE_RGB; c++) {
            for (int i = 0; i < (int)area; i++) {
                bool differs = images[COLOUR_WHERE_OPAQUE]->planes[c][i] != whole->planes[c][i];
                assert_false(differs && is_near_alpha(whole, i % width, i / width));
                spared += differs;
            }
        }
    }
    assert_true(spared > 10000);
}
