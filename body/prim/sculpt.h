/* A sculpted prim, whose vertices are the colours of a picture. */
#pragma once

#include "body/mesh/geometry.h"
#include "body/mesh/lod.h"
#include "image/image.h"

/* The parts of a sculpt's type. A mesh is stored as one more kind of sculpt. */
enum { SCULPT_SPHERE = 1, SCULPT_TORUS, SCULPT_PLANE, SCULPT_CYLINDER, SCULPT_MESH };
enum { SCULPT_KIND_MASK = 7, SCULPT_INVERT = 0x40, SCULPT_MIRROR = 0x80 };

/* The few pixels of a map that one level of detail uses. Release with shared_release(). */
typedef struct SculptSamples SculptSamples;

SculptSamples *sculpt_sample(const Image *map, Lod lod);

/* In the unit box. A map that makes no sensible surface gives a ball, as in viewers. */
Geometry sculpt_make(Arena *arena, const SculptSamples *samples, int type);
