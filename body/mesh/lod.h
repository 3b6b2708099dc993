/* The levels of detail that meshes and prims come in. */
#pragma once

typedef enum { LOD_HIGH, LOD_MEDIUM, LOD_LOW, LOD_LOWEST, LOD_COUNT } Lod;

extern const char *const lod_names[LOD_COUNT + 1]; /* ends with NULL */
