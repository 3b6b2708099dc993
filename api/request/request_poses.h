/* From the poses that a request names to the animations that they hold. */
#pragma once

#include "api/request/request.h"

/* Returns one for each pose, or NULL. */
const Animation **request_load_poses(Request *request, const Character *character,
                                     const Assets *assets, Error *err);
