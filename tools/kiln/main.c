/* kiln: picks the subcommand, and turns its error into a message and an exit status. */
#include <string.h>

#include "core/format/near_names.h"
#include "image/jpeg2000/openjpeg/openjpeg_child.h"
#include "tools/kiln/inputs.h"

enum { EXIT_BAD_INPUT = 1, EXIT_BAD_USAGE = 2 };

/* A command comes before any whose name is the start of its own. */
static const Command *const commands[] = {
    &command_params,  &command_bake,           &command_export,          &command_render,
    &command_inspect, &command_convert,        &command_outfits,         &command_audit,
    &command_load,    &command_character_info, &command_character_fetch, &command_character_list,
    &command_example,
};

static const Option option_help = {"help", NULL, "Show this help.", 'h'};

static void print_overview(FILE *out)
{
    fputs("usage: kiln COMMAND [options] ...\n\n"
          "Bakes Second Life and OpenSimulator avatars.\n\n",
          out);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(out, "  %-18s%s.\n", commands[i]->name, commands[i]->summary);
    fputs("\n`kiln COMMAND --help` lists a command's options.\n", out);
}

/* Returns where the words after the command's name begin, or 0 if they do not start with it. */
static int match(const Command *command, int argc, char **argv)
{
    int next = 1;
    for (const char *name = command->name; *name; next++) {
        size_t length = strcspn(name, " ");
        if (next >= argc || strlen(argv[next]) != length || strncmp(argv[next], name, length) != 0)
            return 0;
        name += length + (name[length] == ' ');
    }
    bool has_unwanted_word = next < argc && argv[next][0] != '-';
    return command == &command_character_list && has_unwanted_word ? 0 : next;
}

static bool run(Arena *arena, const Command *command, char **words, int *status, Error *err)
{
    const Option **options = NULL;
    size_t count = 0;
    for (const Option *const *option = command->options; *option; option++)
        *ARENA_APPEND(arena, options, count) = *option;
    *ARENA_APPEND(arena, options, count) = &option_help;

    Invocation call = {.arena = arena, .status = status};
    if (!option_parse(arena, options, count, words, &call.arguments, err))
        return false;
    if (command_has(&call, &option_help)) {
        printf("usage: kiln %s [options] %s\n\n%s.\n\n", command->name, command->operands,
               command->summary);
        if (command->details)
            printf("%s\n", command->details);
        for (size_t i = 0; i < count; i++)
            option_print_help(stdout, options[i], NULL);
        return true;
    }
    for (size_t i = 0; i < call.arguments.count; i++)
        if (!call.arguments.items[i].option)
            *ARENA_APPEND(arena, call.operands, call.operand_count) = call.arguments.items[i].value;
    if (call.operand_count < command->least_operands || call.operand_count > command->most_operands)
        return FAIL(err, ERROR_USAGE, "usage: kiln %s [options] %s", command->name,
                    command->operands);
    return command->run(&call, err);
}

static bool takes(const Command *command, const Option *wanted)
{
    const Option *const *option = command->options;
    while (*option && *option != wanted)
        option++;
    return *option != NULL;
}

static void suggest_remedy(const Command *command, ErrorCode code)
{
    if (code != ERROR_MISSING_TEXTURE && code != ERROR_MISSING_ASSET)
        return;
    bool can_skip = code == ERROR_MISSING_TEXTURE && takes(command, &option_skip_missing);
    command_say("put each in a file named by its id, and give their folder with --assets DIR%s",
                can_skip ? "; or go on without them, with --skip-missing" : "");
}

static int finish(const Command *command, char **words)
{
    Arena *arena = arena_new();
    Error err = {0};
    int status = EXIT_SUCCESS;
    if (!run(arena, command, words, &status, &err)) {
        command_say("%s", err.message);
        suggest_remedy(command, err.code);
        status = err.code == ERROR_USAGE ? EXIT_BAD_USAGE : EXIT_BAD_INPUT;
    }
    if (status == EXIT_BAD_USAGE)
        command_say("see `kiln %s --help`", command->name);
    error_clear(&err);
    arena_free(arena);
    return status;
}

static bool is_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

static void refuse_command(int argc, char **argv)
{
    Buffer words = {0};
    buffer_add_string(&words, argv[1]);
    if (argc > 2 && strcmp(argv[1], command_character_list.name) == 0)
        buffer_printf(&words, " %s", argv[2]);
    NearNames near = {buffer_string(&words)};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        near_names_offer(&near, commands[i]->name);
    Error err = {0};
    error_set(&err, ERROR_USAGE, "unknown command \"%.80s\"", near.wrong);
    near_names_blame(&near, &err);
    command_say("%s", err.message);
    error_clear(&err);
    buffer_free(&words);
}

int main(int argc, char **argv)
{
    openjpeg_child_enable(argc, argv, command_say_warning);
    memory_tune();
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        int rest = match(commands[i], argc, argv);
        if (rest)
            return finish(commands[i], argv + rest);
    }
    if (argc == 2 && strcmp(argv[1], "--version") == 0) {
        puts("kiln " PACKAGE_VERSION);
        return EXIT_SUCCESS;
    }
    if (argc > 1 && is_help(argv[argc - 1])) {
        print_overview(stdout);
        return EXIT_SUCCESS;
    }
    if (argc > 1)
        refuse_command(argc, argv);
    print_overview(stderr);
    return EXIT_BAD_USAGE;
}
