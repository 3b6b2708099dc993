#include "bake/request/filetype.h"

#include "bake/image/codec.h"
#include "core/format/text.h"
#include "core/wire/packet.h"

static Filetype type_of_text(Bytes start)
{
    static const struct {
        const char *tag;
        Filetype type;
    } roots[] = {
        {"<linden_genepool", FILETYPE_ARCHETYPE},
        {"<linden_avatar", FILETYPE_DEFINITION},
        {"<linden_skeleton", FILETYPE_SKELETON},
    };
    if (bytes_start_with(start, BYTES_LITERAL("LLWearable")))
        return FILETYPE_WEARABLE;
    for (size_t i = 0; i < COUNT_OF(roots); i++)
        if (bytes_start_with(start, BYTES_LITERAL("<")) && bytes_contain(start, roots[i].tag))
            return roots[i].type;
    return FILETYPE_UNKNOWN;
}

bool filetype_is_asset(Filetype type)
{
    return type == FILETYPE_WEARABLE || type == FILETYPE_IMAGE;
}

Filetype filetype_of(Bytes file)
{
    if (packet_recognises(file))
        return FILETYPE_MESSAGE;
    if (codec_for(file))
        return FILETYPE_IMAGE;
    Arena *arena = arena_new();
    Filetype type = type_of_text(text_peek(arena, file));
    arena_free(arena);
    return type;
}
