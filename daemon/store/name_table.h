/* Agents' names, as the grid last gave them. A name goes with its agent, and is never public. */
#pragma once

#include "daemon/store/store.h"
#include "grid/account_service.h"

/* For the transaction that makes or deletes the agent's record. */
void name_table_queue_newcomer(Sql *sql, Uuid agent);
void name_table_queue_removal(Sql *sql, Uuid agent);

/* Up to `limit` agents for whom the grid has not been asked since that timestamp. */
bool name_table_list_due(StoreAccess access, int64_t since, Uuid *agents, size_t limit,
                         size_t *count, Error *err);

/* Notes that the grid has been asked for those agents, and has these accounts for them. */
bool name_table_put(StoreAccess access, const Uuid *agents, size_t count, Accounts accounts,
                    Error *err);

/* The form in which names are searched: in small letters, with single spaces for dots too. */
Bytes name_table_fold(Arena *arena, const char *name);
