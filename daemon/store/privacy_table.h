/* The agents who are excluded from public portraits. That outlasts their records. */
#pragma once

#include "daemon/store/store.h"

bool privacy_table_get(StoreAccess access, Uuid agent, bool *is_excluded, Error *err);
bool privacy_table_set(StoreAccess access, Uuid agent, bool is_excluded, Error *err);
