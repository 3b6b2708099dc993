/* One resident's outfit, read and resolved as kilnd would for their viewer. */
#pragma once

#include "tools/audit/audit.h"

/* Sets all of the resident but the account. `results` holds what lasts. */
void examine(Audit *audit, Resident *resident, Arena *results);
