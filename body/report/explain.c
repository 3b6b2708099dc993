#include "body/report/explain.h"

#include "bake/report/inspect.h"
#include "bake/request/filetype.h"

json_t *explain(Arena *arena, const Character *character, const char *message, Bytes file,
                Error *err)
{
    if (message)
        return inspect_message(arena, character, message, file, err);
    switch (filetype_of(file)) {
    case FILETYPE_LLM:
        return explain_llm(arena, file, err);
    case FILETYPE_MESH:
        return explain_mesh(arena, file, err);
    case FILETYPE_ANIMATION:
        return explain_animation(arena, file, err);
    case FILETYPE_BVH:
        return explain_bvh(arena, file, err);
    case FILETYPE_CLIP:
        return explain_clip(arena, file, err);
    default:
        return inspect(arena, character, file, err);
    }
}
