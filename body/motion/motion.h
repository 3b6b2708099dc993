/* An animation from a file of any of the three kinds, checked against a character's skeleton. */
#pragma once

#include "body/motion/animation.h"
#include "core/character/character.h"

/* Joints that the skeleton lacks, and a clip's tracks that are not used, are warned of. */
const Animation *motion_read(Arena *arena, const Character *character, Bytes file,
                             Warnings *warnings, Error *err);
