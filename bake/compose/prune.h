/* Drops the steps of a recipe that cannot show, and the images that only they use. */
#pragma once

#include "bake/compose/recipe.h"

/* The result gives the same pixels. It shares the draft's ramps and files. */
Recipe *prune(Arena *arena, const Recipe *draft);
