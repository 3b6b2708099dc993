/* The table of the daemon's settings, from which their parsing and their help both come. */
#pragma once

#include "daemon/config.h"

/* In a variable, the items of a list are separated by colons, and URLs by spaces. */
typedef enum {
    TYPE_TEXT,
    TYPE_LIST,
    TYPE_URLS,
    TYPE_SWITCH,
    TYPE_STORE_BAKES,
    TYPE_NUMBER,
    TYPE_QUALITY,
    TYPE_SIZE
} Type;

/* Quotes and comments can be told from a number, a URL or a host, but not from free text. */
typedef enum { WORDING_FIXED, WORDING_FREE, WORDING_PASSWORD } Wording;

/* The flag --max-body is the key max_body and the variable KILN_MAX_BODY. */
typedef struct {
    Option option;
    const char *section;
    size_t offset;
    Type type;
    const char *initial;
    int least, most;
    Wording wording;
} Setting;

enum { SETTING_COUNT = 47 };

extern const Setting settings[SETTING_COUNT];
