/* The store's tables, and the steps from each version of them to the next. */
#pragma once

#include "daemon/store/database.h"

bool schema_accepts(int64_t version, Error *err);

/* Within the caller's write transaction, so a failure leaves the old version whole. */
void schema_migrate(Sql *sql, const Engine *engine);
