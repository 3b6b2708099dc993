/* What is worn in place of assets that cannot be had. The result is never barer than the outfit. */
#pragma once

#include "core/avatar/avatar.h"

/* White cloth that covers all that a garment of the type can. The type must be one of cloth. */
const Wearable *substitute_garment(Arena *arena, WearableType type, const char *name);

/*
 * A copy of the avatar in which nothing has one of the given textures. Cloth turns plain, and keeps
 * its cut and colour. Eyes and hair get the default. Skins, tattoos and alphas go without.
 */
const Avatar *substitute_textures(Arena *arena, const Avatar *avatar, const Uuid *textures,
                                  size_t count, Warnings *warnings);

/*
 * A copy in which eyes and hair that have no texture have the default. Viewers export shapes
 * without them. An avatar that is known only by its vector gets wearables for the two.
 */
const Avatar *substitute_blank_textures(Arena *arena, const Avatar *avatar);
