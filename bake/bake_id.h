/* A bake is named by all that decides its bytes. */
#pragma once

#include "bake/baker.h"

/* Names the codestream that this baker makes of a recipe. */
Uuid bake_id_of(const Baker *baker, const Recipe *recipe);
