#include "core/avatar/slot.h"

#include <string.h>

static const SlotInfo slots[SLOT_COUNT] = {
    [SLOT_HEAD] = {"head", "head", 8, WEARABLE_SKIN,
                   UUID_INIT(0x5a9f4a74, 0x30f2, 0x821c, 0xb88d, 0x70499d3e7183)},
    [SLOT_UPPER] = {"upper", "upper_body", 9, WEARABLE_SKIN,
                    UUID_INIT(0xae2de45c, 0xd252, 0x50b8, 0x5c6e, 0x19f39ce79317)},
    [SLOT_LOWER] = {"lower", "lower_body", 10, WEARABLE_SKIN,
                    UUID_INIT(0x24daea5f, 0x0539, 0xcfcf, 0x047f, 0xfbc40b2786ba)},
    [SLOT_EYES] = {"eyes", "eyes", 11, WEARABLE_EYES,
                   UUID_INIT(0x52cc6bb6, 0x2ee5, 0xe632, 0xd3ad, 0x50197b1dcb8a)},
    [SLOT_SKIRT] = {"skirt", "skirt", 19, WEARABLE_SKIRT,
                    UUID_INIT(0x43529ce8, 0x7faa, 0xad92, 0x165a, 0xbc4078371687)},
    [SLOT_HAIR] = {"hair", "hair", 20, WEARABLE_HAIR,
                   UUID_INIT(0x09aac1fb, 0x6bce, 0x0bee, 0x7d44, 0xcaac6dbb6c63)},
    [SLOT_LEFTARM] = {"leftarm", "leftarm", 40, WEARABLE_UNIVERSAL,
                      UUID_INIT(0xff62763f, 0xd60a, 0x9855, 0x890b, 0x0c96f8f8cd98)},
    [SLOT_LEFTLEG] = {"leftleg", "leftleg", 41, WEARABLE_UNIVERSAL,
                      UUID_INIT(0x8e915e25, 0x31d1, 0xcc95, 0xae08, 0xd58a47488251)},
    [SLOT_AUX1] = {"aux1", "aux1", 42, WEARABLE_UNIVERSAL,
                   UUID_INIT(0x9742065b, 0x19b5, 0x297c, 0x858a, 0x29711d539043)},
    [SLOT_AUX2] = {"aux2", "aux2", 43, WEARABLE_UNIVERSAL,
                   UUID_INIT(0x03642e83, 0x2bd1, 0x4eb9, 0x34b4, 0x4c47ed586d2d)},
    [SLOT_AUX3] = {"aux3", "aux3", 44, WEARABLE_UNIVERSAL,
                   UUID_INIT(0xedd51b77, 0xfc10, 0xce7a, 0x4b3d, 0x011dfc349e4f)},
};

const SlotInfo *slot_info(Slot slot)
{
    return &slots[slot];
}

Slot slot_named(const char *name)
{
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        if (strcmp(slots[slot].name, name) == 0)
            return slot;
    return SLOT_NONE;
}

Slot slot_of_region(const char *region)
{
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        if (strcmp(slots[slot].region, region) == 0)
            return slot;
    return SLOT_NONE;
}

Slot slot_of_face(int face)
{
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        if (slots[slot].face == face)
            return slot;
    return SLOT_NONE;
}

Slot slot_on_mesh(Uuid texture)
{
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        if (uuid_equal(slots[slot].on_mesh, texture))
            return slot;
    return SLOT_NONE;
}
