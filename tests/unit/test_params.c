#include "core/character/param.h"
#include "core/wearable/archetype.h"
#include "tests/unit/suite.h"

TEST(driver_follows_its_trapezium)
{
    Param driver = {.min = 0, .max = 1};
    Driven driven = {.param = &(Param){.min = 10, .max = 20},
                     .min1 = 0.125F,
                     .max1 = 0.375F,
                     .max2 = 0.5F,
                     .min2 = 0.75F};
    static const float points[][2] = {{0, 10}, {0.25F, 15}, {0.45F, 20}, {0.625F, 15}, {0.9F, 10}};
    for (size_t i = 0; i < COUNT_OF(points); i++)
        assert_float_equal(param_drive(&driver, &driven, points[i][0]), points[i][1], 0);
    driven.min1 = driven.max1 = 0;
    assert_float_equal(param_drive(&driver, &driven, 0), 20, 0);
}

TEST(every_byte_has_a_value_in_every_range)
{
    for (int round = 0; round < 100; round++) {
        Param param = {.min = (float)random_below(t, 600) / -100};
        param.max = param.min + (float)(1 + random_below(t, 900)) / 100;
        for (int byte = 0; byte < 256; byte++) {
            float value = param_nearest_with_byte(&param, param_from_byte(&param, (uint8_t)byte),
                                                  (uint8_t)byte);
            assert_int_equal(param_byte(&param, value), byte);
        }
    }
}

static Wearable *random_wearable(Fixture *t)
{
    static const char *const names[] = {"", "permissions", "Caf\u00e9 <&> \"x\"", "type 4", "{"};
    Wearable *wearable = wearable_new(t->arena, (WearableType)random_below(t, WEARABLE_TYPE_COUNT),
                                      names[random_below(t, COUNT_OF(names) - 1)]);
    wearable->description = names[random_below(t, COUNT_OF(names) - 1)];
    for (uint32_t n = random_below(t, 40); n > 0; n--)
        wearable_set_param(t->arena, wearable, (int)random_below(t, 12000),
                           (float)random_below(t, 100000) / 7001 - 5);
    for (uint32_t n = random_below(t, 4); n > 0; n--)
        wearable_set_texture(t->arena, wearable, (int)random_below(t, FACE_COUNT),
                             *(Uuid *)random_bytes(t, 16));
    return wearable;
}

TEST(wearables_round_trip)
{
    for (int round = 0; round < 300; round++) {
        const Wearable *wearable = random_wearable(t);
        Buffer text = {0};
        wearable_write(&text, wearable);
        const Wearable *back = wearable_parse(t->arena, arena_adopt(t->arena, &text), &t->err);
        REQUIRE(back && back->type == wearable->type &&
                back->param_count == wearable->param_count &&
                back->texture_count == wearable->texture_count);
        assert_string_equal(back->name, wearable->name);
        assert_string_equal(back->description, wearable->description);
        assert_memory_equal(back->params, wearable->params,
                            back->param_count * sizeof *back->params);
        assert_memory_equal(back->textures, wearable->textures,
                            back->texture_count * sizeof *back->textures);
    }
}

TEST(archetypes_round_trip)
{
    for (int round = 0; round < 100; round++) {
        const Wearable *source = random_wearable(t);
        Archetype archetype = {source->name, .textures = source->textures, source->texture_count};
        for (size_t i = 0; i < source->param_count; i++)
            *ARENA_APPEND(t->arena, archetype.params, archetype.param_count) =
                (ArchetypeParam){source->params[i].id, NULL, true, source->params[i].value,
                                 (int)random_below(t, 257) - 1};
        Buffer text = {0};
        archetype_write(&text, &(Genepool){&archetype, 1});
        const Genepool *pool = archetype_parse(t->arena, arena_adopt(t->arena, &text), &t->err);
        REQUIRE(pool && pool->archetypes->param_count == archetype.param_count);
        const Archetype *back = pool->archetypes;
        assert_string_equal(back->name, archetype.name);
        for (size_t i = 0; i < archetype.param_count; i++)
            REQUIRE(back->params[i].id == archetype.params[i].id &&
                    back->params[i].byte == archetype.params[i].byte &&
                    back->params[i].value == archetype.params[i].value);
        assert_memory_equal(back->textures, source->textures,
                            source->texture_count * sizeof *back->textures);
    }
}
