#include "core/avatar/face.h"

#include <string.h>

const Uuid TEXTURE_DEFAULT_AVATAR = UUID_INIT(0xc228d1cf, 0x4b5d, 0x4ba8, 0x84f4, 0x899a0796aa97);
const Uuid TEXTURE_INVISIBLE = UUID_INIT(0x3a367d1c, 0xbef1, 0x6d43, 0x7595, 0xe88c1e3aadb3);
const Uuid TEXTURE_WHITE = UUID_INIT(0x5748decc, 0xf629, 0x461c, 0x9a36, 0xa35a221fe21f);
const Uuid TEXTURE_TRANSPARENT = UUID_INIT(0x8dcd4a48, 0x2d37, 0x4909, 0x9f78, 0xf7a9eb4ef903);
const Uuid TEXTURE_DEFAULT_IRIS = UUID_INIT(0x6522e74d, 0x1660, 0x4e7f, 0xb601, 0x6f48c1659a77);
const Uuid TEXTURE_DEFAULT_HAIR = UUID_INIT(0x7ca39b4c, 0xbd19, 0x4699, 0xaff7, 0xf93fd03d3e7b);

static const struct {
    const char *name;
    WearableType owner;
} faces[FACE_COUNT] = {
    [0] = {"head_bodypaint", WEARABLE_SKIN},
    [1] = {"upper_shirt", WEARABLE_SHIRT},
    [2] = {"lower_pants", WEARABLE_PANTS},
    [FACE_EYES_IRIS] = {"eyes_iris", WEARABLE_EYES},
    [FACE_HAIR_GRAIN] = {"hair_grain", WEARABLE_HAIR},
    [5] = {"upper_bodypaint", WEARABLE_SKIN},
    [6] = {"lower_bodypaint", WEARABLE_SKIN},
    [7] = {"lower_shoes", WEARABLE_SHOES},
    [12] = {"lower_socks", WEARABLE_SOCKS},
    [13] = {"upper_jacket", WEARABLE_JACKET},
    [14] = {"lower_jacket", WEARABLE_JACKET},
    [15] = {"upper_gloves", WEARABLE_GLOVES},
    [16] = {"upper_undershirt", WEARABLE_UNDERSHIRT},
    [17] = {"lower_underpants", WEARABLE_UNDERPANTS},
    [18] = {"skirt", WEARABLE_SKIRT},
    [21] = {"lower_alpha", WEARABLE_ALPHA},
    [22] = {"upper_alpha", WEARABLE_ALPHA},
    [23] = {"head_alpha", WEARABLE_ALPHA},
    [24] = {"eyes_alpha", WEARABLE_ALPHA},
    [25] = {"hair_alpha", WEARABLE_ALPHA},
    [26] = {"head_tattoo", WEARABLE_TATTOO},
    [27] = {"upper_tattoo", WEARABLE_TATTOO},
    [28] = {"lower_tattoo", WEARABLE_TATTOO},
    [29] = {"head_universal_tattoo", WEARABLE_UNIVERSAL},
    [30] = {"upper_universal_tattoo", WEARABLE_UNIVERSAL},
    [31] = {"lower_universal_tattoo", WEARABLE_UNIVERSAL},
    [32] = {"skirt_tattoo", WEARABLE_UNIVERSAL},
    [33] = {"hair_tattoo", WEARABLE_UNIVERSAL},
    [34] = {"eyes_tattoo", WEARABLE_UNIVERSAL},
    [35] = {"leftarm_tattoo", WEARABLE_UNIVERSAL},
    [36] = {"leftleg_tattoo", WEARABLE_UNIVERSAL},
    [37] = {"aux1_tattoo", WEARABLE_UNIVERSAL},
    [38] = {"aux2_tattoo", WEARABLE_UNIVERSAL},
    [39] = {"aux3_tattoo", WEARABLE_UNIVERSAL},
};

const char *face_name(int face)
{
    return face >= 0 && face < FACE_COUNT ? faces[face].name : NULL;
}

WearableType face_owner(int face)
{
    return face_name(face) ? faces[face].owner : WEARABLE_NONE;
}

int face_named(const char *name)
{
    for (int face = 0; face < FACE_COUNT; face++)
        if (faces[face].name && strcmp(faces[face].name, name) == 0)
            return face;
    return FACE_NONE;
}

bool face_has_image(Uuid texture)
{
    return !uuid_is_null(texture) && !uuid_equal(texture, TEXTURE_DEFAULT_AVATAR);
}
