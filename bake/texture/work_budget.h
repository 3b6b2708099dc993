/* How much decoding one outfit may ask for. */
#pragma once

#include "bake/baker.h"
#include "bake/plan/textures.h"

/* In the unit of image_file_work(). It takes a core about eight seconds. */
#define WORK_BUDGET ((uint64_t)1 << 31)

/*
 * Lists the costliest of the loaded textures, as many as have to go for the rest to fit. The
 * textures' arena holds the list, which depends on nothing but their ids and content.
 */
bool work_budget_find_excess(const Baker *baker, const Textures *textures, const Assets *assets,
                             Uuid **excess, size_t *count, Error *err);
