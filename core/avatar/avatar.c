#include "core/avatar/avatar.h"

enum { SERVER_BAKE_VERSION = 1 };

/* A wearable's table has only the params of its type; the avatar's has all. */
typedef struct {
    float *values;
    WearableType only;
} Table;

static Table table_new(Arena *arena, const Definition *definition, WearableType only)
{
    Table table = {arena_alloc(arena, definition->param_count, sizeof(float)), only};
    for (size_t i = 0; i < definition->param_count; i++)
        table.values[i] = definition->params[i]->initial;
    return table;
}

static void set(Table table, const Param *param, float value)
{
    if (!param || (table.only != WEARABLE_NONE && param->owner != table.only))
        return;
    value = CLAMP(value, param->min, param->max);

    /* Params that paint ignore a change too small to alter their byte. */
    float *stored = &table.values[param->index];
    bool paints = param->kind == PARAM_ALPHA || param->kind == PARAM_COLOUR;
    if (!paints || param_byte(param, value) != param_byte(param, *stored))
        *stored = value;

    for (size_t i = 0; param->kind == PARAM_DRIVER && i < param->driver.count; i++) {
        const Driven *driven = &param->driver.driven[i];
        if (driven->param)
            set(table, driven->param, param_drive(param, driven, value));
    }
}

static const float *resolve_wearable(Arena *arena, const Definition *definition,
                                     const Wearable *wearable)
{
    Table given = table_new(arena, definition, wearable->type);
    for (size_t i = 0; i < wearable->param_count; i++) {
        const Param *param = definition_param(definition, wearable->params[i].id);
        if (param)
            given.values[param->index] = wearable->params[i].value;
    }

    Table table = table_new(arena, definition, wearable->type);
    const ParamList *owned = &definition->owned[wearable->type];
    for (size_t i = 0; i < owned->count; i++)
        set(table, owned->items[i], given.values[owned->items[i]->index]);
    for (size_t i = 0; i < owned->count; i++)
        if (owned->items[i]->kind == PARAM_DRIVER)
            set(table, owned->items[i], table.values[owned->items[i]->index]);
    return table.values;
}

static void resolve_stack(Arena *arena, Avatar *avatar, const Outfit *outfit, WearableType type,
                          Table table)
{
    const Definition *definition = &avatar->character->definition;
    const OutfitStack *stack = &outfit->stacks[type];
    const float *top = NULL;
    for (size_t i = 0; i < stack->count; i++) {
        top = resolve_wearable(arena, definition, stack->items[i]);
        *ARENA_APPEND(arena, avatar->worn[type].items, avatar->worn[type].count) =
            (Worn){stack->items[i], top};
    }
    if (!top && stack->unworn)
        top = resolve_wearable(arena, definition, stack->unworn);

    const ParamList *owned = &definition->owned[type];
    for (size_t i = 0; top && i < owned->count; i++)
        if (!owned->items[i]->cross_wearable)
            set(table, owned->items[i], top[owned->items[i]->index]);
}

static Bytes encode_vector(Arena *arena, const Definition *definition, const float *values)
{
    uint8_t *vector = arena_alloc(arena, definition->vector_size, 1);
    size_t size = 0;
    for (size_t i = 0; i < definition->param_count; i++)
        if (param_is_transmitted(definition->params[i]))
            vector[size++] = param_byte(definition->params[i], values[i]);
    return (Bytes){vector, size};
}

static Avatar *finish(Arena *arena, Avatar *avatar, Table table)
{
    const Definition *definition = &avatar->character->definition;
    bool male = definition->male && table.values[definition->male->index] > 0.5F;
    avatar->values = table.values;
    avatar->sex = male ? SEX_MALE : SEX_FEMALE;
    avatar->vector = encode_vector(arena, definition, table.values);
    return avatar;
}

static Table table_of_vector(Arena *arena, const Definition *definition, Bytes vector)
{
    Table table = table_new(arena, definition, WEARABLE_NONE);
    for (size_t i = 0, n = 0; i < definition->param_count && n < vector.size; i++) {
        const Param *param = definition->params[i];
        if (param_is_transmitted(param))
            set(table, param, param_from_byte(param, vector.data[n++]));
    }
    return table;
}

Avatar *avatar_from_vector(Arena *arena, const Character *character, Bytes vector)
{
    Avatar *avatar = ARENA_NEW(arena, Avatar);
    avatar->character = character;
    return finish(arena, avatar, table_of_vector(arena, &character->definition, vector));
}

/* A byte that is made a value and then a byte again can slip by one, so the given ones are kept. */
Avatar *avatar_adopt_vector(Arena *arena, const Character *character, Bytes vector)
{
    Avatar *avatar = avatar_from_vector(arena, character, vector);
    size_t size = avatar->vector.size;
    uint8_t *bytes = (uint8_t *)arena_copy(arena, avatar->vector);
    for (size_t i = 0; i < MIN(vector.size, size); i++)
        bytes[i] = vector.data[i];
    size_t version = definition_vector_index(&character->definition, PARAM_ID_APPEARANCE_VERSION);
    if (version < size)
        bytes[version] = SERVER_BAKE_VERSION;
    avatar->vector.data = bytes;
    return avatar;
}

Avatar *avatar_resolve(Arena *arena, const Character *character, const Outfit *outfit)
{
    const Definition *definition = &character->definition;
    Avatar *avatar = ARENA_NEW(arena, Avatar);
    avatar->character = character;

    Table table = table_new(arena, definition, WEARABLE_NONE);
    for (size_t i = 0; i < outfit->loose_count; i++)
        set(table, definition_param(definition, outfit->loose[i].id), outfit->loose[i].value);
    for (WearableType type = 0; type < WEARABLE_TYPE_COUNT; type++)
        resolve_stack(arena, avatar, outfit, type, table);
    set(table, definition_param(definition, PARAM_ID_APPEARANCE_VERSION), SERVER_BAKE_VERSION);
    return finish(arena, avatar, table);
}

float avatar_stored(const Avatar *avatar, const Worn *worn, const Param *param)
{
    bool own = worn && worn->wearable->type == param->owner;
    return (own ? worn->values : avatar->values)[param->index];
}

float avatar_effective(const Avatar *avatar, const Worn *worn, const Param *param)
{
    bool applies = param->sex == SEX_BOTH || param->sex == avatar->sex;
    return applies ? avatar_stored(avatar, worn, param) : param->initial;
}
