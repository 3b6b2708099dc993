/* The starter's meshes: smooth surfaces given by formula, and written as .llm files. */
#pragma once

#include "core/base/buffer.h"
#include "core/base/vector.h"

/* How far each morph is applied. A model's morph is the difference that one of them makes. */
typedef enum {
    FORM_FAT,
    FORM_LOOSE,
    FORM_BREASTS,
    FORM_NOSE,
    FORM_JAW,
    FORM_VOLUME,
    FORM_LENGTH,
    FORM_COUNT
} Form;

typedef struct {
    Vec3 position;
    float x, y;   /* in the texture, from its top left */
    float weight; /* i + f: from entry i of the mesh's expanded list of joints towards i + 1 */
} Spot;

/* Which copy of a surface: they come in a front and a back, or a left and a right, or all four. */
typedef struct {
    bool back, right;
    const float *form;
} Variant;

/* Seen from outside, s runs to the right and t upwards, for the left front copy. */
typedef Spot Surface(float s, float t, Variant variant);

typedef struct {
    Surface *surface;
    int columns, rows; /* even, for the coarser level */
    bool has_back, has_left, has_right;
} Patch;

typedef struct {
    const char *name;
    bool has_lod;
    Patch patches[3];       /* ends with a null surface, as the next two do with a null name */
    const char *joints[13]; /* none for a rigid mesh */
    struct {
        const char *name;
        Form form;
    } morphs[4];
} Model;

extern const Model models[]; /* ends with a null name */

/* Level 1 has faces only, for every second row and column. */
void model_write(Buffer *out, const Model *model, int lod);
