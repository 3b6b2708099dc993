/* The one path from a request to its result, for the command line and the daemon alike. */
#pragma once

#include "bake/baker.h"
#include "bake/plan/plan.h"
#include "bake/request/request.h"
#include "core/appearance/build.h"
#include "core/wire/texture_entry.h"

typedef struct {
    BakeState state;
    Uuid id;              /* as on the wire: a well-known id unless the state is BAKE_BAKED */
    const Recipe *recipe; /* once planned, if baked */
    const Blob *files[OUTPUT_COUNT]; /* those that the maker handed back */
    const Image *frame;              /* likewise */
} Bake;

typedef struct {
    Request *request; /* whose arena holds all of this, and whose warnings grow */
    const Assets *assets;
    const Avatar *avatar;
    const Build *build;
    bool has_ids; /* false until the bakes are made */
    Bake bakes[SLOT_COUNT];
} Appearance;

/* Everything that needs no textures. */
Appearance *appearance_resolve(Request *request, const Character *character, const Assets *assets,
                               Error *err);

/* Sees to it that the planned bakes exist: by baking them, or by finding them made already. */
typedef bool AppearanceMaker(void *context, Appearance *appearance, Error *err);

/* Plans every slot and calls make(); again, if it is to skip textures that prove damaged. */
bool appearance_bake(Appearance *appearance, const Baker *baker, AppearanceMaker *make,
                     void *context, Error *err);

/* For makers: bakes the given outputs of every slot into its files[], or with none, its frame. */
bool appearance_make_files(Appearance *appearance, const Baker *baker, unsigned outputs,
                           Error *err);

TextureEntry appearance_texture_entry(const Appearance *appearance);
