#include "tools/audit/roster.h"

#include <string.h>
#include <strings.h>

#include "core/base/file.h"
#include "core/format/text.h"
#include "grid/diagnosis.h"

bool roster_read_file(Arena *arena, const char *path, RosterNames *names, Error *err)
{
    const Blob *file = shared_give(arena, file_read(path, err));
    if (!file)
        return false;
    char *rest = text_decode(arena, file->bytes, err);
    if (!rest)
        return FAIL_IN(err, "%s", path);
    size_t before = names->count;
    for (char *line; (line = text_next_line(&rest));) {
        line = text_trim(text_plain_spaces(arena, line));
        if (*line && *line != '#')
            *ARENA_APPEND(arena, names->items, names->count) = line;
    }
    if (names->count == before)
        return FAIL(err, ERROR_USAGE, "%s names no resident", path);
    return true;
}

/* Viewers write first.last, and leave the last name out if it is Resident. */
static bool find_by_name(Grid *grid, Arena *arena, char *name, Accounts *accounts, Error *err)
{
    char *gap = strpbrk(name, " \t");
    if (!gap)
        gap = strchr(name, '.');
    if (gap)
        *gap = '\0';
    const char *last = gap ? text_trim(gap + 1) : "Resident";
    return account_service_find_name(grid, arena, name, last, accounts, err);
}

static bool find_one(Grid *grid, Arena *arena, const char *wanted, Accounts *accounts, Error *err)
{
    size_t before = accounts->count;
    char *name = text_trim(text_plain_spaces(arena, wanted));
    Uuid id;
    bool is_id = uuid_parse(bytes_of_string(name), &id);
    if (is_id && !grid_has(grid, GRID_ACCOUNTS)) {
        *ARENA_APPEND(arena, accounts->items, accounts->count) = (Account){id, name};
        return true;
    }
    bool has_answered = is_id ? account_service_find_id(grid, arena, id, accounts, err)
                              : find_by_name(grid, arena, name, accounts, err);
    if (!has_answered)
        return diagnosis_blame_accounts(grid, err);
    if (accounts->count == before)
        return FAIL(err, ERROR_USAGE, "the grid has no account \"%.140s\"%s", wanted,
                    is_id || strpbrk(wanted, " .") ? "" : "; put a whole name in quotes");
    return true;
}

static int compare_accounts(const void *first, const void *second)
{
    const Account *a = first;
    const Account *b = second;
    int order = strcasecmp(a->name, b->name);
    return order ? order : memcmp(&a->id, &b->id, sizeof a->id);
}

static void sort_distinct(Accounts *accounts)
{
    qsort(accounts->items, accounts->count, sizeof *accounts->items, compare_accounts);
    size_t kept = 1;
    for (size_t i = 1; i < accounts->count; i++)
        if (!uuid_equal(accounts->items[i].id, accounts->items[kept - 1].id))
            accounts->items[kept++] = accounts->items[i];
    accounts->count = kept;
}

bool roster_find(Grid *grid, Arena *arena, RosterNames names, Accounts *accounts, Error *err)
{
    *accounts = (Accounts){0};
    if (names.count == 0 && !account_service_list(grid, arena, accounts, err))
        return diagnosis_blame_accounts(grid, err);
    for (size_t i = 0; i < names.count; i++)
        if (!find_one(grid, arena, names.items[i], accounts, err))
            return false;
    if (accounts->count == 0)
        return FAIL(err, ERROR_GRID,
                    "the account service lists no resident. If the grid has some, name them");
    sort_distinct(accounts);
    return true;
}
