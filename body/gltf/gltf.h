/* Builds one binary glTF 2.0 file. Everything is given in avatar space, and written with Y up. */
#pragma once

#include <jansson.h>

#include "body/scene/scene.h"

enum { GLTF_NONE = -1 };

typedef struct Gltf Gltf;

Gltf *gltf_new(void);
void gltf_finish(Gltf *gltf, Buffer *out); /* and frees it */

/* Nodes are numbered from 0 in the order of adding. */
int gltf_add_node(Gltf *gltf, const char *name, int parent, Placement local);

/* The one skin: nodes from `first` on, and where they were when the surfaces were skinned. */
void gltf_add_skin(Gltf *gltf, int first, const Placement *bind, size_t count);

/* Follows the skin if there is one by now. */
void gltf_add_surface(Gltf *gltf, const Surface *surface);

/* To the one animation. Of keys at one time, the last is kept. */
void gltf_add_channel(Gltf *gltf, int node, bool is_rotation, const Curve *curve);

void gltf_set_extras(Gltf *gltf, json_t *extras); /* takes over the reference */
