/* An avatar's 45 faces, each holding a wearable's texture or a bake, and the well-known ids. */
#pragma once

#include "core/base/uuid.h"
#include "core/wearable/wearable_type.h"

enum { FACE_NONE = -1, FACE_EYES_IRIS = 3, FACE_HAIR_GRAIN = 4, FACE_COUNT = 45 };

/* NULL and WEARABLE_NONE for the faces of bakes, and for numbers that are no face. */
const char *face_name(int face);
WearableType face_owner(int face);

int face_named(const char *name); /* by its local_texture name; FACE_NONE if unknown */

extern const Uuid TEXTURE_DEFAULT_AVATAR; /* no image; as a bake, no bake */
extern const Uuid TEXTURE_INVISIBLE;      /* in a visibility mask or as a bake: hidden */
extern const Uuid TEXTURE_WHITE, TEXTURE_TRANSPARENT;
extern const Uuid TEXTURE_DEFAULT_IRIS, TEXTURE_DEFAULT_HAIR;

/* False for the two ids that mean "no image". */
bool face_has_image(Uuid texture);
