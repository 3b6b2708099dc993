/* avatar_lad.xml: the params, and the layers that each slot is painted with. */
#pragma once

#include "core/avatar/slot.h"
#include "core/character/param.h"
#include "core/character/skeleton.h"
#include "core/format/xml.h"

typedef struct {
    const char *name;
    bool is_bump, is_visibility_mask, write_all_channels;
    bool is_morph_mask; /* its coverage goes into the fifth channel */

    const StaticImage *image; /* may be NULL */
    bool image_is_mask;
    int face; /* of its local_texture, or FACE_NONE */
    bool face_alpha_only;

    const ParamList *global_colour; /* may be NULL */
    Colour fixed_colour;            /* none if its alpha is 0 */
    ParamList colours, alphas;
} Layer;

typedef struct {
    int width; /* 0 if the definition has no such slot */
    bool clear_alpha;
    const StaticImage *alpha_image; /* may be NULL */
    Layer *layers;
    size_t layer_count;
} LayerSet;

typedef struct {
    const char *type; /* such as upperBodyMesh */
    int lod;
    const char *file;
    const char *reference; /* the file whose vertices this one's faces use; may be NULL */
    ParamList morphs;      /* shared ones too */
} MeshSource;

/* A morph that acts only where a slot's fifth channel lets it. */
typedef struct {
    const char *morph;
    Slot slot;
    bool invert;
} MorphMask;

typedef struct {
    const char *version;
    bool is_starter;
    Param **params; /* by ascending id */
    size_t param_count;
    size_t vector_size;
    ParamList owned[WEARABLE_TYPE_COUNT]; /* by ascending id */
    const Param *male;                    /* may be NULL */
    LayerSet sets[SLOT_COUNT];
    MeshSource *meshes;
    size_t mesh_count;
    MorphMask *morph_masks;
    size_t morph_mask_count;
    StaticImage **images; /* their files are left for the caller to load */
    size_t image_count;
} Definition;

#define DEFINITION_ROOT "linden_avatar"

/* The name of the skeleton's file, which has to be read first. */
const char *definition_skeleton_file(const XmlNode *root);

/*
 * Adds the attachment points to the skeleton. Keeps no pointer into the XML. Errors name the line.
 */
bool definition_read(Arena *arena, const XmlNode *root, Skeleton *skeleton, Definition *definition,
                     Error *err);

const Param *definition_param(const Definition *definition, int id); /* or NULL */

/* Where a param's byte is in the vector; vector_size if it has none. */
size_t definition_vector_index(const Definition *definition, int id);
