/* The table of the daemon's settings, from which their parsing and their help both come. */
#pragma once

#include "settings/config.h"

/* In a variable, the items of a list are separated by colons, and URLs by spaces. */
typedef enum {
    TYPE_TEXT,
    TYPE_FREE_TEXT, /* like the next two, it could really hold quotes and comment marks */
    TYPE_PASSWORD,
    TYPE_PATHS,
    TYPE_LIST,
    TYPE_URLS,
    TYPE_SWITCH,
    TYPE_STORE_BAKES,
    TYPE_NUMBER,
    TYPE_QUALITY,
    TYPE_SIZE
} Type;

/* The flag --max-body is the key max_body and the variable KILN_MAX_BODY. */
typedef struct {
    Option option;
    const char *section;
    size_t offset;
    Type type;
    const char *initial;
    int least, most;
} Setting;

enum { SETTING_COUNT = 48 };

extern const Setting settings[SETTING_COUNT];
