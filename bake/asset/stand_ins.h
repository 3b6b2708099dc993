/* Kiln's own iris and hair. Both are grey, for the wearable's colour to tint. */
#pragma once

#include "image/pattern.h"

Ink stand_in_iris(float x, float y);
Ink stand_in_hair(float x, float y);
