#include "core/character/character.h"

#include "core/base/file.h"

typedef struct {
    Arena *arena, *scratch;
    Character *character;
    Pool *pool;
    Buffer digests;
} Loader;

static const char *path_of(const Loader *loader, const char *name)
{
    return arena_printf(loader->scratch, "%s/%s", loader->character->folder, name);
}

/* The file, which may be NULL, counts towards the character's digest. */
static const Blob *keep_file(Loader *loader, Arena *owner, Blob *file)
{
    shared_give(owner, file);
    if (file)
        buffer_add(&loader->digests, &file->digest, sizeof file->digest);
    return file;
}

static bool load_skeleton(Loader *loader, const XmlNode *root, Error *err)
{
    const char *path = path_of(loader, file_base_name(definition_skeleton_file(root)));
    const Blob *file = keep_file(loader, loader->scratch, file_read(path, err));
    if (!file)
        return false;
    if (!skeleton_parse(loader->arena, file->bytes, &loader->character->skeleton, err))
        return FAIL_IN(err, "%s", path);
    return true;
}

static bool load_definition(Loader *loader, Error *err)
{
    Character *character = loader->character;
    const char *path = path_of(loader, CHARACTER_DEFINITION_FILE);
    const Blob *file = keep_file(loader, loader->scratch, file_read(path, err));
    if (!file)
        return false;
    const XmlNode *root = xml_parse(loader->scratch, file->bytes, DEFINITION_ROOT, err);
    if (!root)
        return FAIL_IN(err, "%s", path);
    if (!load_skeleton(loader, root, err))
        return false;
    if (!definition_read(loader->arena, root, &character->skeleton, &character->definition, err))
        return FAIL_IN(err, "%s", path);
    return true;
}

typedef struct {
    const char *path;
    Blob *file;
    Error err;
} ImageFile;

static void read_image(void *files, size_t index)
{
    ImageFile *image = (ImageFile *)files + index;
    image->file = file_read(image->path, &image->err);
}

/* Reading and hashing them is most of the time that a character takes to load. */
static ImageFile *read_images(const Loader *loader)
{
    const Definition *definition = &loader->character->definition;
    ImageFile *files = arena_alloc(loader->scratch, definition->image_count, sizeof *files);
    for (size_t i = 0; i < definition->image_count; i++)
        files[i].path = path_of(loader, definition->images[i]->name);
    pool_for(loader->pool, definition->image_count, read_image, files);
    return files;
}

/* Params resolve without images, so a missing one fails only the bakes that need it. */
static bool load_images(Loader *loader, Error *err)
{
    const Definition *definition = &loader->character->definition;
    ImageFile *files = read_images(loader);
    const char *missing = NULL;
    size_t missing_count = 0;
    for (size_t i = 0; i < definition->image_count; i++) {
        StaticImage *image = definition->images[i];
        image->file = keep_file(loader, loader->arena, files[i].file);
        if (files[i].err.code == ERROR_NOT_FOUND) {
            missing = missing ? missing : image->name;
            missing_count++;
            error_clear(&files[i].err);
        }
        error_merge(err, &files[i].err);
    }
    if (missing)
        warnings_add(&loader->character->warnings, "character_incomplete",
                     "the character's folder lacks %zu of its images, such as %s", missing_count,
                     missing);
    return !err->code;
}

static void warn_of_definition(Character *character)
{
    const Definition *definition = &character->definition;
    int slots = 0;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        slots += definition->sets[slot].width > 0;
    if (definition->is_starter)
        warnings_add(&character->warnings, "starter_character",
                     "the starter character is in use, and its params and bakes are not those that "
                     "viewers expect; `kiln character fetch` gets Linden's");
    else if (definition->vector_size != CHARACTER_CURRENT_VECTOR_SIZE || slots != SLOT_COUNT)
        warnings_add(
            &character->warnings, "old_character",
            "this character has %zu params and %d slots, where viewers now expect %d and %d",
            definition->vector_size, slots, CHARACTER_CURRENT_VECTOR_SIZE, SLOT_COUNT);
}

Character *character_load(Arena *arena, const char *folder, Pool *pool, Error *err)
{
    Character *character = ARENA_NEW(arena, Character);
    character->folder = arena_string(arena, folder);
    character->warnings.arena = arena;
    Loader loader = {.arena = arena, .scratch = arena_new(), .character = character, .pool = pool};
    bool ok = load_definition(&loader, err);
    if (ok)
        ok = load_images(&loader, err);
    if (ok) {
        character->digest = digest_of(buffer_bytes(&loader.digests));
        character->sliders = sliders_of(arena, &character->definition);
        warn_of_definition(character);
    }
    buffer_free(&loader.digests);
    arena_free(loader.scratch);
    return ok ? character : NULL;
}

bool character_read_genepool(Arena *arena, const Character *character, const Genepool **pool,
                             Error *err)
{
    const char *path = arena_printf(arena, "%s/genepool.xml", character->folder);
    *pool = NULL;
    if (!file_exists(path))
        return true;
    const Blob *file = shared_give(arena, file_read(path, err));
    if (!file)
        return false;
    *pool = archetype_parse(arena, file->bytes, err);
    if (!*pool)
        return FAIL_IN(err, "%s", path);
    return true;
}
