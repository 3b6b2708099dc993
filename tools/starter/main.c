/* Run by the build: draws the starter character's files into a folder. */
#include <stdio.h>

#include "core/base/file.h"
#include "image/png.h"
#include "image/tga.h"
#include "tools/starter/bones.h"
#include "tools/starter/drawings.h"
#include "tools/starter/model.h"

enum { DRAWING_SIZE = 512 };

static bool save_drawings(Arena *arena, const char *folder, const Drawing *drawing, Error *err)
{
    for (; drawing->path; drawing++) {
        Image *image = pattern_draw(drawing->pattern, DRAWING_SIZE, drawing->channels);
        Buffer file = {0};
        (file_has_suffix(drawing->path, ".png") ? png_write : tga_write)(&file, image);
        shared_release(image);
        if (!file_write(arena_printf(arena, "%s/%s", folder, drawing->path),
                        arena_adopt(arena, &file), err))
            return false;
    }
    return true;
}

static bool save_body(Arena *arena, const char *folder, Error *err)
{
    Buffer file = {0};
    bones_write(&file);
    bool ok = file_write(arena_printf(arena, "%s/avatar_skeleton.xml", folder),
                         arena_adopt(arena, &file), err);
    for (const Model *model = models; ok && model->name; model++) {
        for (int lod = 0; ok && lod <= model->has_lod; lod++) {
            model_write(&file, model, lod);
            ok =
                file_write(arena_printf(arena, "%s/%s%s.llm", folder, model->name, lod ? "_1" : ""),
                           arena_adopt(arena, &file), err);
        }
    }
    return ok;
}

static bool save_character(Arena *arena, const char *folder, Error *err)
{
    if (!file_make_folder(arena_printf(arena, "%s/assets", folder), err))
        return false;
    if (!save_drawings(arena, folder, drawings_of_head, err))
        return false;
    if (!save_drawings(arena, folder, drawings_of_body, err))
        return false;
    if (!save_drawings(arena, folder, drawings_of_fabric, err))
        return false;
    return save_body(arena, folder, err);
}

int main(int argc, char **argv)
{
    if (argc != 2) {
        fputs("usage: make-starter FOLDER\n", stderr);
        return 2;
    }
    const char *folder = argv[1];
    Arena *arena = arena_new();
    Error err = {0};
    bool ok = save_character(arena, folder, &err);
    if (!ok)
        fprintf(stderr, "make-starter: %s\n", err.message);
    error_clear(&err);
    arena_free(arena);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
