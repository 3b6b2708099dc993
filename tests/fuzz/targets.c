#include "tests/fuzz/targets.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include "api/document/wire_messages.h"
#include "api/inspect/inspect.h"
#include "api/pipeline.h"
#include "api/request/fields.h"
#include "bake/asset/filetype.h"
#include "bake/asset/iar.h"
#include "bake/bake_job.h"
#include "bake/compose/compositor.h"
#include "body/gltf/export.h"
#include "body/motion/anim_file.h"
#include "body/motion/bvh.h"
#include "body/motion/motion.h"
#include "core/format/json.h"
#include "core/format/llsd.h"
#include "core/wire/message.h"
#include "image/image_file.h"
#include "image/jpeg2000/decoder/decoder.h"
#include "image/jpeg2000/openjpeg/openjpeg_decoder.h"
#include "settings/config.h"
#include "settings/config_reader.h"
#include "tests/fuzz/encoder.h"

enum { SMALL_PICTURE = 32, MOST_PIXELS = 1 << 16 };

typedef void Target(Arena *arena, Bytes input, Error *err);

static struct {
    Arena *arena;
    Target *target;
    const Character *character;
    const BaseBody *body;
    const Baker *baker;
    int file; /* in memory, for what is read by path */
} world;

static void promise(bool kept, const char *what)
{
    if (!kept) {
        fprintf(stderr, "broken: %s\n", what);
        abort();
    }
}

/* Picks one input in sixteen, for work that is too slow to do on all. */
static bool sometimes(Bytes input)
{
    return crc32(0, input.data, (unsigned)input.size) % 16 == 0;
}

static const char *as_path(Arena *arena, Bytes input)
{
    promise(ftruncate(world.file, 0) == 0 &&
                pwrite(world.file, input.data, input.size, 0) == (ssize_t)input.size,
            "a file is written");
    return arena_printf(arena, "/proc/self/fd/%d", world.file);
}

static bool inspects(Arena *arena, Bytes input, const char *message, Error *err)
{
    error_clear(err);
    json_t *report = inspect(arena, world.character, message, input, err);
    promise(!report == (err->code != 0), "a refusal, and only that, has a reason");
    json_decref(report);
    return report != NULL;
}

static void carry_out(Request *request, bool draw, Error *err)
{
    request->resolution = RECIPE_SMALLEST;
    request->missing = MISSING_SKIP;
    request->is_for_picture = draw;
    request->scene.camera.width = request->scene.camera.height = SMALL_PICTURE;
    Pipeline *pipeline = pipeline_resolve(request, world.character, &(Assets){0}, err);
    if (!pipeline)
        return;
    pipeline_add_requested(pipeline_describe(pipeline, (DocumentLinks){0}), request,
                           world.character, err);
    for (Product product = 0; draw && !err->code && product <= PRODUCT_PORTRAIT; product++) {
        Buffer file = {0};
        pipeline_draw(pipeline, product, world.body, world.baker, &file, err);
        buffer_free(&file);
    }
}

/* As if the input had been uploaded. */
static void fuzz_file(Arena *arena, Bytes input, Error *err)
{
    Request *request = request_new(arena);
    if (inspects(arena, input, NULL, err) &&
        request_add_file(request, "input", shared_give(arena, blob_new(input)), err))
        carry_out(request, sometimes(input), err);
}

static void fuzz_wearable(Arena *arena, Bytes input, Error *err)
{
    Bytes text = input;
    for (int round = 0; round < 2; round++) {
        const Wearable *wearable = wearable_parse(arena, text, err);
        promise(wearable || round == 0, "a written wearable can be read");
        if (!wearable)
            return;
        Buffer out = {0};
        wearable_write(&out, wearable);
        text = arena_adopt(arena, &out);
    }
    fuzz_file(arena, input, err);
}

static void fuzz_archetype(Arena *arena, Bytes input, Error *err)
{
    const Genepool *pool = archetype_parse(arena, input, err);
    if (!pool)
        return;
    Buffer out = {0};
    archetype_write(&out, pool);
    promise(archetype_parse(arena, arena_adopt(arena, &out), err),
            "a written archetype can be read");
    fuzz_file(arena, input, err);
}

static void fuzz_definition(Arena *arena, Bytes input, Error *err)
{
    inspects(arena, input, NULL, err);
}

static void fuzz_llsd(Arena *arena, Bytes input, Error *err)
{
    llsd_parse_xml(arena, input, err);
    error_clear(err);
    llsd_parse_binary(arena, &(Cursor){.rest = input}, err);
}

static void fuzz_message(Arena *arena, Bytes input, Error *err)
{
    static const char *const names[] = {"AgentSetAppearance",   "AvatarAppearance",
                                        "AgentWearablesUpdate", "AgentIsNowWearing",
                                        "AgentCachedTexture",   "AgentCachedTextureResponse",
                                        "AgentWearablesRequest"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        inspects(arena, input, names[i], err);
    error_clear(err);
    Buffer answer = {0};
    wire_messages_answer_cached_textures(arena, NULL, input, &answer, err);
    arena_adopt(arena, &answer);
    fuzz_file(arena, input, err);
}

static void fuzz_image(Arena *arena, Bytes input, Error *err)
{
    (void)arena;
    ImageFacts facts;
    if (!image_file_probe(input, true, &facts, err) || image_area(facts.shape) > MOST_PIXELS)
        return;
    Shortcuts shortcuts = {input.size % 2, input.size % 3};
    shared_release(image_file_decode_less(input, shortcuts, NULL, err));
}

static void require(bool condition)
{
    if (!condition)
        abort();
}

static int largest_difference(const Image *a, const Image *b)
{
    require(memcmp(&a->shape, &b->shape, sizeof a->shape) == 0);
    size_t area = image_area(a->shape);
    int largest = 0;
    for (int c = 0; c < a->shape.channels; c++)
        for (size_t i = 0; i < area; i++)
            largest = MAX(largest, abs(a->planes[c][i] - b->planes[c][i]));
    return largest;
}

/* Wherever both give a picture, Kiln's decoder must agree with OpenJPEG, and always with itself. */
static void fuzz_decoder(Arena *arena, Bytes input, Error *err)
{
    Header header;
    if (!header_read(input, &header, err))
        return;
    if (!header.is_common || image_area(header.survey.shape) > MOST_PIXELS)
        return;
    Shortcuts shortcuts = {(uint8_t)(input.size % 4 == 0 ? input.size / 4 % 6 : 0)};
    const Image *ours =
        shared_give(arena, decoder_decode(&header, shortcuts, cpu_level(), NULL, err));
    if (!ours)
        return;
    const Image *plain =
        shared_give(arena, decoder_decode(&header, shortcuts, CPU_PLAIN, NULL, err));
    require(plain && largest_difference(ours, plain) == 0);
    Shortcuts sparing = {shortcuts.discard, 1 + input.size % 2};
    require(shared_give(arena, decoder_decode(&header, sparing, cpu_level(), NULL, err)));

    /* OpenJPEG's versions differ on damage, and it takes layer 999 for the first of every block. */
    if (header.survey.damage || header.layers > 999)
        return;
    const Image *theirs = shared_give(arena, openjpeg_decode(input, shortcuts.discard, err));
    require(!theirs || largest_difference(ours, theirs) <= (header.coding.wavelet == WAVELET_9_7));
}

static void add_key(Buffer *out, const char *key, char tag, size_t number)
{
    buffer_add_u8(out, 'k');
    buffer_add_be(out, (uint32_t)strlen(key), 4);
    buffer_add_string(out, key);
    buffer_add_u8(out, (uint8_t)tag);
    buffer_add_be(out, (uint32_t)number, 4);
}

/* A mutation of compressed bytes only ever breaks the checksum, so blocks are compressed here. */
static Bytes mesh_of_blocks(Arena *arena, Cursor in, Error *err)
{
    static const char *const names[] = {"high_lod", "skin", "physics_convex", "physics_mesh"};
    Buffer file = {0};
    Buffer blocks = {0};
    size_t count = 0;
    buffer_add(&file, "{\0\0\0", 5);
    for (Bytes from = in.rest; count < COUNT_OF(names) && llsd_parse_binary(arena, &in, err);
         from = in.rest) {
        uLongf size = compressBound(from.size);
        uint8_t *packed = arena_alloc(arena, size, 1);
        compress2(packed, &size, from.data, from.size - in.rest.size, 0);
        add_key(&file, names[count++], '{', 2);
        add_key(&file, "offset", 'i', blocks.size);
        add_key(&file, "size", 'i', size);
        buffer_add_u8(&file, '}');
        buffer_add(&blocks, packed, size);
    }
    file.data[4] = (uint8_t)count;
    buffer_add_u8(&file, '}');
    Bytes body = arena_adopt(arena, &blocks);
    buffer_add(&file, body.data, body.size);
    return arena_adopt(arena, &file);
}

static void fuzz_mesh(Arena *arena, Bytes input, Error *err)
{
    bool is_blocks = bytes_start_with(input, BYTES_LITERAL("["));
    fuzz_file(arena, is_blocks ? mesh_of_blocks(arena, (Cursor){.rest = input}, err) : input, err);
}

static void fuzz_object(Arena *arena, Bytes input, Error *err)
{
    MaterialAsset material = {0};
    material_asset_override(arena, input, &material, err);
    Request *request = request_new(arena);
    if (!inspects(arena, input, NULL, err))
        return;
    if (request_add_file(request, "input", shared_give(arena, blob_new(input)), err))
        carry_out(request, filetype_of(input) == FILETYPE_OBJECT || sometimes(input), err);
}

static void fuzz_motion(Arena *arena, Bytes input, Error *err)
{
    Warnings warnings = {.arena = arena};
    const Animation *animation = motion_read(arena, world.character, input, &warnings, err);
    Buffer out = {0};
    bool written = animation && anim_file_write(&out, animation, err);
    Bytes again = arena_adopt(arena, &out);
    if (written && filetype_of(input) == FILETYPE_ANIMATION)
        promise(bytes_equal(again, input), "a binary animation is written as it was read");
    else if (written)
        promise(anim_file_parse(arena, again, err), "a written animation can be read");
    if (animation && animation->duration < 5) {
        bvh_write(&out, animation, &world.character->skeleton);
        export_animation(&out, animation, world.character);
        arena_adopt(arena, &out);
    }
    fuzz_file(arena, input, err);
}

static void fuzz_request(Arena *arena, Bytes input, Error *err)
{
    Request *request = request_new(arena);
    const json_t *fields = json_parse(arena, input, err);
    if (fields && fields_read(request, fields, err))
        carry_out(request, sometimes(input), err);
}

static void fuzz_recipe(Arena *arena, Bytes input, Error *err)
{
    const Recipe *recipe = recipe_read(arena, input, err);
    if (recipe && recipe->image_count == 0 && recipe->size == RECIPE_SMALLEST) {
        BakeJob job = {recipe};
        bake_jobs_run(world.baker, NULL, &job, 1, err);
        shared_release(job.frame);
    }
}

static void fuzz_config(Arena *arena, Bytes input, Error *err)
{
    config_load(arena, as_path(arena, input), &(Arguments){0}, &(Config){0}, err);
}

static void fuzz_iar(Arena *arena, Bytes input, Error *err)
{
    const Iar *iar = iar_open(arena, as_path(arena, input), err);
    Assets assets = {0};
    if (!iar || iar->listed_count == 0 || iar->folders->worn.count == 0)
        return;
    assets_add(&assets, arena, iar_source(iar));
    assets_fetch(&assets, arena, &iar->folders->worn.items->asset_id, 1, &(const Blob *){0}, err);
}

void fuzz_choose(const char *target)
{
    static const struct {
        const char *name;
        Target *run;
    } targets[] = {
        {"wearable", fuzz_wearable}, {"archetype", fuzz_archetype}, {"definition", fuzz_definition},
        {"llsd", fuzz_llsd},         {"message", fuzz_message},     {"image", fuzz_image},
        {"mesh", fuzz_mesh},         {"motion", fuzz_motion},       {"request", fuzz_request},
        {"recipe", fuzz_recipe},     {"config", fuzz_config},       {"iar", fuzz_iar},
        {"object", fuzz_object},     {"decoder", fuzz_decoder},     {"encoder", fuzz_encoder},
    };
    for (size_t i = 0; i < COUNT_OF(targets); i++)
        if (strcmp(target, targets[i].name) == 0)
            world.target = targets[i].run;

    Error err = {0};
    const char *folder = getenv("KILN_CHARACTER");
    world.arena = arena_new();
    world.character = folder ? character_load(world.arena, folder, NULL, &err) : NULL;
    world.body = world.character ? base_body_load(world.arena, world.character, &err) : NULL;
    if (!world.target || !world.body) {
        fprintf(stderr, "%s\n", err.code ? err.message : "name a target, and set KILN_CHARACTER");
        exit(2);
    }
    world.baker = baker_new(world.arena, (BakerSettings){.workers = 1,
                                                         .cache_bytes = 64 * MIB,
                                                         .side_limit = 256,
                                                         .encoder = {ENCODER_DEFAULT_QUALITY}});
    world.file = memfd_create("input", MFD_CLOEXEC);
}

void fuzz_one(Bytes input)
{
    Arena *arena = arena_new();
    Error err = {0};
    world.target(arena, input, &err);
    error_clear(&err);
    arena_free(arena);
}
