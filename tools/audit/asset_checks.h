/* Lost and damaged assets of a resolved outfit, each by the item that needs it. */
#pragma once

#include "tools/audit/audit.h"

bool asset_check(Audit *audit, const Pipeline *pipeline, Findings *findings, Error *err);
