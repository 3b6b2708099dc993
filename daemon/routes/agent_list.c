/* The stored agents, a page at a time: all of them, or those with a name or with warnings. */
#include <microhttpd.h>
#include <string.h>

#include "core/format/json.h"
#include "core/format/number.h"
#include "daemon/routes/routes.h"
#include "daemon/store/agent_table.h"

enum { USUAL_PAGE = 100, LARGEST_PAGE = 1000, LONGEST_NAME = 300 };

static bool read_filter(Exchange *exchange, AgentFilter *filter, Error *err)
{
    const char *after = exchange_query(exchange, "after");
    Uuid *id = ARENA_NEW(exchange->arena, Uuid);
    if (after && !uuid_parse(bytes_of_string(after), id))
        return FAIL(err, ERROR_INVALID, "after: \"%.60s\" is not an agent's id", after);
    const char *limit_text = exchange_query(exchange, "limit");
    int limit = USUAL_PAGE;
    if (limit_text && !number_parse_int(limit_text, 1, LARGEST_PAGE, &limit, err))
        return FAIL_IN(err, "limit");
    const char *name = exchange_query(exchange, "name");
    if (name && strlen(name) > LONGEST_NAME)
        return FAIL(err, ERROR_INVALID, "name: longer than the limit of %d bytes", LONGEST_NAME);
    const char *warned = exchange_query(exchange, "warned");
    if (warned && strcmp(warned, "true") != 0 && strcmp(warned, "false") != 0)
        return FAIL(err, ERROR_INVALID, "warned: \"%.40s\" is neither true nor false", warned);
    *filter = (AgentFilter){after ? id : NULL, name && *name ? name : NULL,
                            warned && strcmp(warned, "true") == 0, (size_t)limit};
    return true;
}

static json_t *describe(const ListedAgent *agent)
{
    const AgentRecord *record = &agent->record;
    json_t *entry = json_pack("{so so* sI}", "agent_id", json_uuid(record->id), "name",
                              agent->name ? json_text(agent->name) : NULL, "revision",
                              (json_int_t)record->revision);
    if (record->cof_version != AGENT_NO_VERSION)
        json_object_set_new(entry, "cof_version", json_integer(record->cof_version));
    return entry;
}

bool route_list_agents(Exchange *exchange, Error *err)
{
    AgentFilter filter;
    if (!read_filter(exchange, &filter, err))
        return false;

    /* One more than is shown tells whether there is another page. */
    size_t shown = filter.limit++;
    ListedAgent *agents;
    size_t count;
    if (!agent_table_list(exchange->store, exchange->arena, filter, &agents, &count, err))
        return false;
    json_t *list = json_array();
    for (size_t i = 0; i < MIN(count, shown); i++)
        json_array_append_new(list, describe(&agents[i]));
    json_t *next = count > shown ? json_uuid(agents[shown - 1].record.id) : NULL;
    return exchange_reply_value(exchange, MHD_HTTP_OK,
                                json_pack("{so so*}", "agents", list, "next", next));
}
