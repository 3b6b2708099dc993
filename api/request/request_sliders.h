/* The sliders that a request moves: params by their ids, and sliders by the viewer's names. */
#pragma once

#include "api/request/request.h"

bool request_move_sliders(Request *request, const Character *character, Outfit *outfit, Error *err);
