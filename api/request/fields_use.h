/* What a request is for. A stored agent's record can only be read, and so takes few fields. */
#pragma once

typedef enum {
    USE_PARAMS,
    USE_BAKE,
    USE_RECORD,
    USE_PORTRAIT,
    USE_EXPORT,
    USE_AGENT_PORTRAIT,
    USE_AGENT_EXPORT,
} FieldsUse;
