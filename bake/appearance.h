/* An avatar and its eleven bakes: from the textures that it wears to their recipes and files. */
#pragma once

#include "bake/baker.h"
#include "bake/output.h"
#include "bake/plan/plan.h"
#include "core/wire/texture_entry.h"

typedef struct {
    BakeState state;
    Uuid id;              /* as on the wire: a well-known id unless the state is BAKE_BAKED */
    const Recipe *recipe; /* once planned, if baked */
    const Blob *files[OUTPUT_COUNT]; /* those that the maker handed back */
    const Image *frame;              /* the pixels, if the maker was asked for no files */
    Uuid source;                     /* a finished bake that stands in for wearables; or null */
    bool is_final;                   /* its recipe is the caller's to supply */
} Bake;

typedef struct {
    Arena *arena; /* holds all of this */
    Warnings *warnings;
    const Assets *assets;
    const Avatar *avatar;
    bool has_ids; /* false until the bakes are made */
    Bake bakes[SLOT_COUNT];
    Uuid *substituted; /* the textures that were missing, and have been substituted */
    size_t substituted_count;
} Appearance;

/* Decides which slots are baked, which needs no textures. */
Appearance *appearance_new(Arena *arena, const Avatar *avatar, const Assets *assets,
                           Warnings *warnings);

/* The same for an avatar of whom only the vector is known, and the bakes that a viewer once made.
 */
Appearance *appearance_of_bakes(Arena *arena, const Avatar *avatar, const TextureEntry *bakes,
                                const Assets *assets, Warnings *warnings);

BakeState appearance_state_of(Uuid bake_id);

/* What is done about assets that cannot be had. */
typedef enum { MISSING_FAIL, MISSING_SKIP, MISSING_SUBSTITUTE } MissingPolicy;

/* Sees to it that the planned bakes exist: by baking them, or by finding them made already. */
typedef bool AppearanceMaker(void *context, Appearance *appearance, Error *err);

typedef struct {
    const Baker *baker;
    int resolution; /* or RESOLUTION_AUTO */
    MissingPolicy missing;
    bool refuses_damaged; /* as in TextureLimits */
    AppearanceMaker *make;
    void *context;
} BakeOrder;

/* Plans every slot and calls make(); again, if it is to do without textures that prove damaged. */
bool appearance_bake(Appearance *appearance, const BakeOrder *order, Error *err);

/* For makers: bakes the given outputs of every slot into its files[], or with none, its frame. */
bool appearance_make_files(Appearance *appearance, const Baker *baker, unsigned outputs,
                           Error *err);

TextureEntry appearance_texture_entry(const Appearance *appearance);
