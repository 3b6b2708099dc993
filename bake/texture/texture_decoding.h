/* Decoding for tasks on the baker's workers: within their deadline, their memory, and only once. */
#pragma once

#include "bake/baker.h"

/* Decodes once there is memory for it. ERROR_BUSY at the deadline. */
Image *texture_decode(const Baker *baker, const Blob *file, ImageShape shape, Shortcuts shortcuts,
                      Error *err);

/* Returns a new shared object, or NULL. */
typedef void *TextureMaker(void *context, Error *err);

/*
 * A new reference to the object of that key in the baker's cache, which is made if need be. A key
 * is claimed only while it is worked on, so nobody waits behind another request's other textures.
 */
void *texture_find_or_make(const Baker *baker, CacheKey key, TextureMaker *make, void *context,
                           Error *err);
