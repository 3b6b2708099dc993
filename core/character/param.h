/* A visual param: one slider of the definition, and what it moves. */
#pragma once

#include "core/base/blob.h"
#include "core/wearable/wearable_type.h"

enum { PARAM_ID_APPEARANCE_VERSION = 11000, PARAM_ID_HOVER = 11001 };

typedef enum { SEX_BOTH, SEX_FEMALE, SEX_MALE } Sex;

typedef enum { PARAM_SKELETON, PARAM_MORPH, PARAM_COLOUR, PARAM_ALPHA, PARAM_DRIVER } ParamKind;

typedef struct {
    float rgba[4]; /* 0 to 1 */
} Colour;

/* A tga_file of the definition. */
typedef struct {
    const char *name;
    const Blob *file; /* NULL if the character's folder lacks it */
} StaticImage;

typedef struct {
    size_t joint;
    float scale[3], offset[3];
} JointChange;

/* The driven param rises over min1..max1 of the driver, and falls over max2..min2. */
typedef struct {
    int id;
    const struct Param *param; /* NULL if the definition lacks the id */
    float min1, max1, max2, min2;
} Driven;

typedef struct Param {
    int id;
    size_t index; /* in the character's params, and so in every table of values */
    const char *name, *label;
    int group;
    Sex sex;
    WearableType owner;
    bool cross_wearable;
    bool is_driven;
    float min, max, initial;

    /* For a viewer's appearance editor. The texts are empty if the definition has none. */
    const char *edit_group, *min_label, *max_label;
    float edit_order;

    /* To bones and collision volumes, for each unit of the value. Morphs have them too. */
    JointChange *changes;
    size_t change_count;

    ParamKind kind;
    union {
        struct {
            Colour *stops;
            size_t count;
            enum { COLOUR_ADD, COLOUR_MULTIPLY, COLOUR_BLEND } operation;
        } colour;
        struct {
            const StaticImage *image; /* may be NULL */
            float domain;
            bool skip_if_zero, multiply;
        } alpha;
        struct {
            Driven *driven;
            size_t count;
        } driver;
    };
} Param;

typedef struct {
    const Param **items;
    size_t count;
} ParamList;

const char *param_kind_name(ParamKind kind); /* its element in avatar_lad.xml */
const char *param_sex_name(Sex sex);

bool param_is_transmitted(const Param *param); /* whether it has a byte in the vector */
uint8_t param_byte(const Param *param, float value);
float param_from_byte(const Param *param, uint8_t byte); /* as a viewer decodes it */

/* The value closest to `value` that has the given byte. */
float param_nearest_with_byte(const Param *param, float value, uint8_t byte);

/* What a driver at `value` sets one of its driven params to. */
float param_drive(const Param *driver, const Driven *driven, float value);

/* A colour param's colour at `value`. */
Colour param_colour(const Param *param, float value);
