/* Agents' records. Each has a revision, and is only ever replaced by compare and swap. */
#pragma once

#include "daemon/store/bake_table.h"

enum { AGENT_NO_VERSION = -1 };

/* These numbers are stored. */
typedef enum { WRITER_PUT, WRITER_REFRESH, WRITER_DELETE, WRITER_NUMBERED_PUT } AgentWriter;

typedef struct {
    Uuid id;
    int64_t revision; /* 0 if there has never been a record */
    int cof_version;  /* or AGENT_NO_VERSION */
    Bytes document;   /* empty if there is no record, or only a tombstone */
    AgentWriter writer;
    int64_t began;   /* the latest time at which a request that has written it began */
    int64_t deleted; /* likewise the last one that deleted the agent; 0 if none has */
} AgentRecord;

/* The arena holds the document. */
bool agent_table_get(StoreAccess access, Arena *arena, Uuid id, AgentRecord *record, Error *err);

typedef struct {
    const AgentRecord *before;
    AgentRecord after; /* its revision is set here */
    Digest look;       /* of its document, or zeros; portraits of any other look go */
    const StoreBake *worn;
    size_t worn_count;
    bool to_publish;

    /* For a deletion: told of each bake that goes with the agent. */
    void (*on_removal)(void *context, Uuid bake);
    void *context;
} AgentSwap;

/*
 * Replaces the record and what it wears, all or nothing. ERROR_STALE if the stored record is no
 * longer `before`. A deletion takes along the bakes that nobody else has worn or been promised.
 */
bool agent_table_swap(StoreAccess access, AgentSwap swap, Error *err);

typedef struct {
    const Uuid *after; /* only those with higher ids; may be NULL */
    const char *name;  /* only those whose name holds this, in either case; may be NULL */
    bool only_warned;  /* only those whose document has warnings */
    size_t limit;
} AgentFilter;

typedef struct {
    AgentRecord record; /* without its document */
    const char *name;   /* or NULL */
} ListedAgent;

bool agent_table_list(StoreAccess access, Arena *arena, AgentFilter filter, ListedAgent **agents,
                      size_t *count, Error *err);
