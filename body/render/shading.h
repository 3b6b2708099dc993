/* A triangle's colour at a pixel: its textures, its material and the light. */
#pragma once

#include "body/render/triangle.h"

/* Linear light, not yet multiplied by alpha. */
void shading_of(Triangle triangle, int x, int y, float rgba[4]);
