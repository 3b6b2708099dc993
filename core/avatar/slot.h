/* The eleven bakes of an avatar, in the viewer's order. */
#pragma once

#include "core/base/uuid.h"
#include "core/wearable/wearable_type.h"

typedef enum {
    SLOT_NONE = -1,
    SLOT_HEAD,
    SLOT_UPPER,
    SLOT_LOWER,
    SLOT_EYES,
    SLOT_SKIRT,
    SLOT_HAIR,
    SLOT_LEFTARM,
    SLOT_LEFTLEG,
    SLOT_AUX1,
    SLOT_AUX2,
    SLOT_AUX3,
    SLOT_COUNT,
} Slot;

typedef struct {
    const char *name;   /* in URLs, documents and file names */
    const char *region; /* body_region in avatar_lad.xml */
    int face;
    WearableType needs; /* the slot is unused unless one of these is worn */
    Uuid on_mesh;       /* a face of a worn mesh with this texture id shows the bake */
} SlotInfo;

const SlotInfo *slot_info(Slot slot);

/* SLOT_NONE if there is none. */
Slot slot_named(const char *name);
Slot slot_of_region(const char *region);
Slot slot_of_face(int face);
Slot slot_on_mesh(Uuid texture);
