/*
 * The drawing steps of one slot, with everything about wearables and params already worked out.
 * Equal recipes give equal pixels.
 */
#pragma once

#include "bake/asset/assets.h"
#include "core/wearable/wearable.h"

enum { RECIPE_SMALLEST = 64, RECIPE_LARGEST = 2048, RECIPE_NO_IMAGE = -1, RAMP_SIZE = 256 };

/* These numbers are stored. Add to the end. */
typedef enum {
    /* On the frame's alpha, with the image's alpha, or its ramp, or else the colour's alpha. */
    STEP_SET_ALPHA,
    STEP_ADD_ALPHA,
    STEP_MULTIPLY_ALPHA,
    /* Multiplies the fifth channel by the frame's alpha. */
    STEP_MASK,
    /* The image times the colour, over all four channels. */
    STEP_REPLACE,
    STEP_BLEND_BY_FRAME,  /* weighted by the frame's alpha */
    STEP_BLEND_BY_SOURCE, /* weighted by its own */
    /* Copies the fifth channel of a finished bake. */
    STEP_COPY_MASK,
    STEP_KIND_COUNT,
} StepKind;

typedef struct {
    StepKind kind;
    int image; /* an index into the recipe's images, or RECIPE_NO_IMAGE */
    uint8_t colour[4];
    bool grey_is_alpha;  /* the image is black, with its one channel as alpha */
    bool skips_faint;    /* pixels with almost no alpha are left out */
    const uint8_t *ramp; /* RAMP_SIZE bytes that never fall, for the first channel; or NULL */
} Step;

typedef struct {
    Digest digest;
    uint8_t discard;  /* levels of a JPEG 2000 codestream that are left out, in place of halving */
    const Blob *file; /* NULL for a remembered texture, until recipe_files_fetch() */
    ImageFacts facts;
    Uuid asset_id;            /* null for the character's own images */
    const Wearable *wearable; /* for messages: the first that has it, or NULL */
    const char *name;         /* for messages, of the character's own images */
} RecipeImage;

typedef struct {
    int size;
    Step *steps;
    size_t step_count;
    RecipeImage *images; /* in order of first use */
    size_t image_count;
    const Assets *assets; /* has the files that the images lack, */
    Arena *arena;         /* and this will hold them */
} Recipe;

/* The stored form, which is also what a bake id is made from. Images appear as their digests. */
void recipe_write(Buffer *out, const Recipe *recipe);

/* Leaves the images' files for the caller to supply, through recipe_attach(). */
Recipe *recipe_read(Arena *arena, Bytes stored, Error *err);
bool recipe_attach(RecipeImage *image, const Blob *file, Error *err);

/* Lists a texture in the error as missing, and says what it is on. */
void recipe_blame_texture(const RecipeImage *image, const char *reason, Error *err);
