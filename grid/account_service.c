#include "grid/account_service.h"

#include <ctype.h>
#include <string.h>

#include "grid/robust.h"

enum { LONGEST_NAME = 130, ACCOUNTS_IN_A_PIECE = 1000 };

/* OpenSim makes this account for itself. It has no inventory, and never logs in. */
static const Uuid grid_services = UUID_INIT(0x6571e388, 0x6218, 0x4574, 0x87db, 0xf9379718315e);

/* An account is "result", or "account" and a number. The text "null" stands for none. */
static bool add_accounts(Arena *arena, const XmlNode *root, Accounts *accounts, Error *err)
{
    for (const XmlNode *node = root->children; node; node = node->next) {
        Uuid id;
        if (!node->children)
            continue;
        if (!uuid_parse(bytes_of_string(xml_child_text(node, "PrincipalID")), &id)) {
            error_set(err, ERROR_GRID, "an account has no PrincipalID");
            return robust_blame(err);
        }
        if (!uuid_equal(id, grid_services))
            *ARENA_APPEND(arena, accounts->items, accounts->count) =
                (Account){id, arena_printf(arena, "%.*s %.*s", LONGEST_NAME,
                                           xml_child_text(node, "FirstName"), LONGEST_NAME,
                                           xml_child_text(node, "LastName"))};
    }
    return true;
}

static bool read_reply(Arena *arena, Bytes reply, const char *form, Accounts *accounts, Error *err)
{
    Arena *scratch = arena_new();
    const XmlNode *root = robust_read(scratch, reply, form, err);
    bool ok = root != NULL;
    if (ok)
        ok = add_accounts(arena, root, accounts, err);
    arena_free(scratch);
    return ok;
}

/* Where the account after so many starts; or the end. No text has a bare "<". */
static size_t skip_accounts(Bytes reply, int count)
{
    static const char start[] = "<account";
    size_t at = 0;
    for (int seen = 0; seen <= count; seen++) {
        Bytes rest = bytes_after(reply, at + 1);
        const uint8_t *next = rest.size ? memmem(rest.data, rest.size, start, strlen(start)) : NULL;
        if (!next)
            return reply.size;
        at = (size_t)(next - reply.data);
    }
    return at;
}

/* The service has no pages, and a large grid is past the limits of one XML document. */
static bool read_in_pieces(Arena *arena, Bytes reply, const char *form, Accounts *accounts,
                           Error *err)
{
    Buffer piece = {0};
    bool ok = true;
    do {
        size_t size = skip_accounts(reply, ACCOUNTS_IN_A_PIECE);
        buffer_add(&piece, reply.data, size);
        reply = bytes_after(reply, size);
        if (reply.size > 0)
            buffer_add_string(&piece, "</ServerResponse>");
        ok = read_reply(arena, buffer_bytes(&piece), form, accounts, err);
        piece.size = 0;
        buffer_add_string(&piece, "<ServerResponse>");
    } while (ok && reply.size > 0);
    buffer_free(&piece);
    return ok;
}

static bool ask(Grid *grid, Arena *arena, GridCall call, const char *form, Accounts *accounts,
                Error *err)
{
    if (!grid_has(grid, GRID_ACCOUNTS))
        return FAIL(err, ERROR_NO_GRID, "the account service has no address: set grid_url");
    bool ok = grid_call(grid, arena_allowance(arena), &call, 1, err);
    if (ok)
        ok = read_in_pieces(arena, call.reply->bytes, form, accounts, err);
    shared_release(call.reply);
    return ok;
}

/* The query goes into an SQL LIKE, and every database's handler wants three characters of it. */
bool account_service_list(Grid *grid, Arena *arena, Accounts *accounts, Error *err)
{
    const char *form = "METHOD=getaccounts&query=%25%25%25";
    GridCall call = robust_post(GRID_ACCOUNTS, form);
    call.bulky = true;
    return ask(grid, arena, call, form, accounts, err);
}

static bool ask_for_one(Grid *grid, Arena *arena, Buffer *form, Accounts *accounts, Error *err)
{
    const char *text = buffer_string(form);
    bool ok = ask(grid, arena, robust_post(GRID_ACCOUNTS, text), text, accounts, err);
    buffer_free(form);
    return ok;
}

/* OpenSim's getmultiaccounts would spare calls, but finds nobody unless the database is MySQL. */
bool account_service_find_id(Grid *grid, Arena *arena, Uuid id, Accounts *accounts, Error *err)
{
    Buffer form = {0};
    buffer_printf(&form, "METHOD=getaccount&UserID=%s", uuid_text(id).text);
    return ask_for_one(grid, arena, &form, accounts, err);
}

static void add_field(Buffer *form, const char *key, const char *value)
{
    buffer_printf(form, "&%s=", key);
    for (const uint8_t *byte = (const uint8_t *)value; *byte; byte++)
        buffer_printf(form, *byte < 0x80 && isalnum(*byte) ? "%c" : "%%%02X", *byte);
}

bool account_service_find_name(Grid *grid, Arena *arena, const char *first, const char *last,
                               Accounts *accounts, Error *err)
{
    Buffer form = {0};
    buffer_add_string(&form, "METHOD=getaccount");
    add_field(&form, "FirstName", first);
    add_field(&form, "LastName", last);
    return ask_for_one(grid, arena, &form, accounts, err);
}
