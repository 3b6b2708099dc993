/* The store's tables, and the steps from each version of them to the next. */
#pragma once

#include "daemon/store/database.h"

/* Fails the session if the version is newer than this Kiln knows. */
size_t schema_version(Sql *sql);

/* Within the caller's write transaction, so a failure leaves the old version whole. */
void schema_migrate(Sql *sql);

/* Copies every row of an SQLite store into an empty one. */
void schema_copy(Sql *from, Sql *to);
