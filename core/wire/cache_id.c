#include "core/wire/cache_id.h"

#include <nettle/md5.h>

#include "core/base/nettle_digest.h"

enum { END = WEARABLE_NONE };

/* The wearable types by number, in the order in which they are hashed. */
static const struct {
    int types[11];
    Uuid salt;
} recipes[SLOT_COUNT] = {
    [SLOT_HEAD] = {{0, 1, 2, 14, 13, 16, END},
                   UUID_INIT(0xa4b9dc38, 0xe13b, 0x4df9, 0xb284, 0x751efb0566ff)},
    [SLOT_UPPER] = {{0, 1, 4, 8, 9, 10, 14, 13, 16, END},
                    UUID_INIT(0x5943ff64, 0xd26c, 0x4a90, 0xa8c0, 0xd61f56bd98d4)},
    [SLOT_LOWER] = {{0, 1, 5, 6, 7, 8, 11, 14, 13, 16, END},
                    UUID_INIT(0x2944ee70, 0x90a7, 0x425d, 0xa5fb, 0xd749c782ed7d)},
    [SLOT_EYES] = {{3, 16, 13, END}, UUID_INIT(0x27b1bc0f, 0x979f, 0x4b13, 0x95fe, 0xb981c2ba9788)},
    [SLOT_SKIRT] = {{12, 16, END}, UUID_INIT(0x03e7e8cb, 0x1368, 0x483b, 0xb6f3, 0x74850838ba63)},
    [SLOT_HAIR] = {{2, 16, 13, END}, UUID_INIT(0xa60e85a9, 0x74e8, 0x48d8, 0x8a2d, 0x8129f28d9b61)},
    [SLOT_LEFTARM] = {{16, END}, UUID_INIT(0x9f39febf, 0x22d7, 0x0087, 0x79d1, 0xe9e8c6c9ed19)},
    [SLOT_LEFTLEG] = {{16, END}, UUID_INIT(0x054a7a58, 0x8ed5, 0x6386, 0x0add, 0x3b636fb28b78)},
    [SLOT_AUX1] = {{16, END}, UUID_INIT(0x790c11be, 0xb25c, 0xc17e, 0xb4d2, 0x6a4ad786b752)},
    [SLOT_AUX2] = {{16, END}, UUID_INIT(0xd78c478f, 0x48c7, 0x5928, 0x5864, 0x8d99fb1f521e)},
    [SLOT_AUX3] = {{16, END}, UUID_INIT(0x6a95dd53, 0xedd9, 0xaac8, 0xf6d3, 0x27ed99f3c3eb)},
};

CacheIdResult cache_id_of(const Avatar *avatar, Slot slot, Uuid *id)
{
    struct md5_ctx hash;
    md5_init(&hash);
    size_t count = 0;
    for (const int *type = recipes[slot].types; *type != END; type++) {
        for (size_t i = 0; i < avatar->worn[*type].count; i++, count++) {
            Uuid asset_id = avatar->worn[*type].items[i].wearable->asset_id;
            if (uuid_is_null(asset_id))
                return CACHE_ID_UNKNOWN;
            md5_update(&hash, sizeof asset_id, asset_id.bytes);
        }
    }
    if (count == 0)
        return CACHE_ID_NONE;
    md5_update(&hash, sizeof(Uuid), recipes[slot].salt.bytes);
    NETTLE_FINISH(md5_digest, &hash, sizeof *id, id->bytes);
    return CACHE_ID_MADE;
}
