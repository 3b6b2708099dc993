/* Private to the readers of a request's JSON: their table, and values of each kind. */
#pragma once

#include <jansson.h>

#include "api/request/fields_use.h"
#include "api/request/request.h"

/* A field has one reader: for its whole value, each element of an array, or each member. */
typedef struct {
    const char *key;
    bool (*whole)(Request *, const json_t *, Error *);
    bool (*element)(Request *, const json_t *, Error *);
    bool (*member)(Request *, const char *, const json_t *, Error *);
    unsigned uses; /* a bit for each FieldsUse that looks at it */
    bool is_text;  /* in a form or a query it is never read as JSON */
} Field;

enum {
    FOR_AGENT_SCENES = 1 << USE_AGENT_PORTRAIT | 1 << USE_AGENT_EXPORT,
    FOR_PORTRAITS = 1 << USE_PORTRAIT | 1 << USE_AGENT_PORTRAIT,
    FOR_EXPORTS = 1 << USE_EXPORT | 1 << USE_AGENT_EXPORT,
    FOR_SCENES = FOR_PORTRAITS | FOR_EXPORTS,
    FOR_BAKES = 1 << USE_BAKE,
    FOR_DOCUMENTS = FOR_BAKES | 1 << USE_PARAMS,
    FOR_OUTFITS = FOR_DOCUMENTS | FOR_SCENES,
};

/* These end with a null key. */
extern const Field field_table_of_attachments[], field_table_of_scene[];

bool field_expect(bool holds, const char *what, Error *err);              /* "must be ..." */
bool field_unknown(const char *key, const char *const *keys, Error *err); /* they end with NULL */
bool field_switch(const json_t *value, bool *result, Error *err);
bool field_is_whole(const json_t *value, double low, double high); /* as 7 and 7.0 are */
bool field_int(const json_t *value, int low, int high, int *result, Error *err);
bool field_number(const json_t *value, float *result, Error *err); /* of any size */
bool field_float(const json_t *value, float low, float high, float *result, Error *err);
bool field_uuid(const json_t *value, Uuid *result, Error *err);
bool field_blob(Request *request, const json_t *value, const Blob **result,
                Error *err); /* base64 */

/* One of the words, which end with NULL, by its position. */
bool field_choice(const json_t *value, const char *const *words, int *result, Error *err);

/* An object with an "asset_id", or base64 "data", or both. The file is NULL without data. */
bool field_source(Request *request, const json_t *entry, Uuid *id, const Blob **file, Error *err);
