#include "core/avatar/slot.h"

#include <string.h>

static const SlotInfo slots[SLOT_COUNT] = {
    [SLOT_HEAD] = {"head", "head", 8, WEARABLE_SKIN},
    [SLOT_UPPER] = {"upper", "upper_body", 9, WEARABLE_SKIN},
    [SLOT_LOWER] = {"lower", "lower_body", 10, WEARABLE_SKIN},
    [SLOT_EYES] = {"eyes", "eyes", 11, WEARABLE_EYES},
    [SLOT_SKIRT] = {"skirt", "skirt", 19, WEARABLE_SKIRT},
    [SLOT_HAIR] = {"hair", "hair", 20, WEARABLE_HAIR},
    [SLOT_LEFTARM] = {"leftarm", "leftarm", 40, WEARABLE_UNIVERSAL},
    [SLOT_LEFTLEG] = {"leftleg", "leftleg", 41, WEARABLE_UNIVERSAL},
    [SLOT_AUX1] = {"aux1", "aux1", 42, WEARABLE_UNIVERSAL},
    [SLOT_AUX2] = {"aux2", "aux2", 43, WEARABLE_UNIVERSAL},
    [SLOT_AUX3] = {"aux3", "aux3", 44, WEARABLE_UNIVERSAL},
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
