#include "body/report/explain.h"

#include "bake/report/inspect.h"
#include "bake/request/filetype.h"

/* A motion's keys are listed. Each is a few bytes in the file, and up to six values as JSON. */
static size_t report_cost(Bytes file)
{
    enum { LEAST_KEY_SIZE = 4, LISTED_KEY_COST = 400 };
    if (!filetype_is_pose(filetype_of(file)))
        return 0;
    return MIN(file.size / LEAST_KEY_SIZE, EXPLAIN_LISTED_KEY_LIMIT) * (size_t)LISTED_KEY_COST;
}

json_t *explain(Arena *arena, const Character *character, const char *message, Bytes file,
                Error *err)
{
    if (message)
        return inspect_message(arena, character, message, file, err);
    if (!arena_charge(arena, report_cost(file), err))
        return NULL;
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
