/* kiln character and kiln character info: what the character in use offers. */
#include <string.h>

#include "api/document/character_document.h"
#include "core/format/json.h"
#include "core/format/text.h"
#include "tools/kiln/command.h"

static json_t *describe(const Invocation *invocation, Error *err)
{
    const Character *character = command_character(invocation, NULL, err);
    if (!character)
        return NULL;
    const Genepool *pool;
    if (!character_read_genepool(invocation->arena, character, &pool, err))
        return NULL;
    command_warn(&character->warnings);
    json_t *report = json_pack("{so}", "folder", json_text(character->folder));
    json_object_update_new(report, character_document_describe(character));
    const json_t *archetypes =
        json_give(invocation->arena, character_document_archetypes(character, pool));
    json_object_set(report, "archetypes", json_object_get(archetypes, "archetypes"));
    return report;
}

static bool run_info(const Invocation *invocation, Error *err)
{
    return command_print(describe(invocation, err), err);
}

const Command command_character_info = {
    "character info",
    "",
    0,
    0,
    "Describe the character in use in full, as JSON",
    (const Option *const[]){&option_character, NULL},
    run_info,
};

static const char *shown(Arena *arena, const json_t *object, const char *key)
{
    Buffer text = {0};
    text_escape(&text, json_get_string(object, key));
    return (const char *)arena_adopt(arena, &text).data;
}

static void print_slider(Arena *arena, const json_t *slider)
{
    const char *group = shown(arena, slider, "group");
    const char *place =
        arena_printf(arena, "%s%s%s", shown(arena, slider, "wearable"), *group ? ", " : "", group);
    printf("  %-28s%-26s%6lld%9.0f", shown(arena, slider, "name"), place,
           (long long)json_get_integer(slider, "id"),
           json_number_value(json_object_get(slider, "default")));
    if (*json_get_string(slider, "min_label"))
        printf("  %s to %s", shown(arena, slider, "min_label"), shown(arena, slider, "max_label"));
    if (strcmp(json_get_string(slider, "sex"), param_sex_name(SEX_BOTH)) != 0)
        printf("  (%s only)", shown(arena, slider, "sex"));
    putchar('\n');
}

static bool run_list(const Invocation *invocation, Error *err)
{
    Arena *arena = invocation->arena;
    const json_t *report = json_give(arena, describe(invocation, err));
    if (!report)
        return false;
    printf("The character is in %s.\n\nThese are its archetypes, for --archetype NAME:\n",
           shown(arena, report, "folder"));
    const json_t *archetypes = json_object_get(report, "archetypes");
    for (size_t i = 0; i < json_array_size(archetypes); i++)
        printf("  %-28s%s\n", shown(arena, json_array_get(archetypes, i), "name"),
               shown(arena, json_array_get(archetypes, i), "sex"));

    printf("\nThese are its sliders, for --slider NAME=0 to NAME=%d:\n  %-28s%-26s%6s%9s  %s\n",
           SLIDER_SCALE, "Name", "Wearable and group", "Id", "Default", "Range");
    const json_t *sliders = json_object_get(report, "editor");
    for (size_t i = 0; i < json_array_size(sliders); i++)
        print_slider(arena, json_array_get(sliders, i));
    if (fflush(stdout) != 0)
        return FAIL_ERRNO(err, "standard output");
    return true;
}

const Command command_character_list = {
    "character",
    "",
    0,
    0,
    "List the archetypes and sliders of the character in use",
    (const Option *const[]){&option_character, NULL},
    run_list,
};
