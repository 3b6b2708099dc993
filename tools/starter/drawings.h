/* The images of the starter character and of the example outfit. */
#pragma once

#include "image/pattern.h"

typedef struct {
    const char *path; /* within the starter's folder */
    Pattern *pattern;
    int channels;
} Drawing;

/* Each ends with a null path. */
extern const Drawing drawings_of_head[], drawings_of_body[], drawings_of_fabric[];
