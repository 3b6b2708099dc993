/* Where wearables and textures come from. The program supplies the sources. */
#pragma once

#include "core/base/blob.h"
#include "image/codec.h"

/* What a texture is, which is all that planning a bake needs of it. */
typedef struct {
    bool is_known;
    Digest digest;
    ImageFacts facts;
} KnownTexture;

typedef struct {
    /*
     * Puts a new reference in found[i] for each of the ids that it has. Lacking an asset is no
     * failure; being unable to tell is. May be called from several threads at once. NULL in a
     * source that only recalls.
     */
    bool (*fetch)(void *self, const Uuid *ids, size_t count, Blob **found, Error *err);
    void *self;
    /* May be NULL. Hears that what some source gave for the id could not be used. */
    void (*reject)(void *self, Uuid id);
    /* May be NULL. As fetch(), for textures. Where it sets known[i], it may leave found[i] NULL. */
    bool (*recall)(void *self, const Uuid *ids, size_t count, Blob **found, KnownTexture *known,
                   Error *err);
    /* May be NULL. Why it has not given an asset that it has, as a clause; or NULL. */
    const char *(*refusal)(void *self, Uuid id);
} AssetSource;

typedef struct {
    AssetSource *sources; /* asked in this order */
    size_t count;
} Assets;

void assets_add(Assets *assets, Arena *arena, AssetSource source);

void assets_add_all(Assets *assets, Arena *arena, const Assets *more);

/* Fills those of found[] that are NULL, where a source has the id. The arena holds them. */
bool assets_fetch(const Assets *assets, Arena *arena, const Uuid *ids, size_t count,
                  const Blob **found, Error *err);

/* The same for textures, but one that a source remembers is set in known[], and not fetched.
 * With no `known`, this is assets_fetch(). */
bool assets_recall(const Assets *assets, Arena *arena, const Uuid *ids, size_t count,
                   const Blob **found, KnownTexture *known, Error *err);

/* For an asset that was not given: a source's reason to refuse it, or NULL if none has it. */
const char *assets_refusal(const Assets *assets, Uuid id);
const char *assets_absence(const Assets *assets, Uuid id); /* that, or "not found" */

/* Tells the sources of an asset that proved damaged, so that none keeps a bad copy of it. */
void assets_reject(const Assets *assets, Uuid id);
void assets_reject_listed(const Assets *assets, const Error *err); /* each of the error's ids */
