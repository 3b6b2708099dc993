#include "bake/asset/example.h"

#include "core/base/file.h"
#include "core/character/locate.h"

static bool read_one(Arena *arena, const char *path, ExampleFile *out, Error *err)
{
    *out = (ExampleFile){file_base_name(path), shared_give(arena, file_read(path, err))};
    return out->file != NULL;
}

bool example_read(Arena *arena, Example *example, Error *err)
{
    const char *starter = locate_starter(arena);
    FileList files;
    if (!file_list(arena, arena_printf(arena, "%s/example", starter), &files, err))
        return false;
    *example = (Example){arena_alloc(arena, files.count, sizeof(ExampleFile)), files.count};
    for (size_t i = 0; i < files.count; i++) {
        if (!read_one(arena, files.paths[i], &example->wearables[i], err))
            return false;
    }
    return read_one(arena, arena_printf(arena, "%s/wave.bvh", starter), &example->pose, err);
}
