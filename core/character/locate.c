#include "core/character/locate.h"

#include <glob.h>
#include <libgen.h>
#include <limits.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/character/character.h"

static const char *const viewer_folders[] = {
    "/opt/{secondlife,SecondLife,firestorm,Firestorm,alchemy}*/character",
    "/usr/{,local/}{share,lib}/{secondlife,firestorm}*/character",
    "~/{,.,.local/share/}{secondlife,SecondLife,firestorm,Firestorm,Phoenix-Firestorm}*/character",
};

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static bool holds_character(Arena *arena, const char *folder)
{
    return folder && file_exists(arena_printf(arena, "%s/" CHARACTER_DEFINITION_FILE, folder));
}

static const char *find_viewer(Arena *arena)
{
    const char *found = NULL;
    for (size_t i = 0; !found && i < COUNT_OF(viewer_folders); i++) {
        glob_t matches = {0};
        if (glob(viewer_folders[i], GLOB_BRACE | GLOB_TILDE_CHECK, NULL, &matches) == 0)
            for (size_t n = 0; !found && n < matches.gl_pathc; n++)
                if (holds_character(arena, matches.gl_pathv[n]))
                    found = arena_string(arena, matches.gl_pathv[n]);
        globfree(&matches);
    }
    return found;
}

const char *locate_fetched(Arena *arena)
{
    const char *data = variable("XDG_DATA_HOME");
    const char *home = variable("HOME");
    if (data)
        return arena_printf(arena, "%s/kiln/character", data);
    return home ? arena_printf(arena, "%s/.local/share/kiln/character", home) : NULL;
}

/* A folder, relative to that of the running program, if it holds a character. */
static const char *near_program(Arena *arena, const char *relative)
{
    char program[PATH_MAX] = "";
    if (readlink("/proc/self/exe", program, sizeof program - 1) <= 0)
        return NULL;
    const char *path = arena_printf(arena, "%s/%s", dirname(program), relative);
    return holds_character(arena, path) ? path : NULL;
}

const char *locate_starter(Arena *arena)
{
    const char *found = near_program(arena, "starter");
    if (!found)
        found = near_program(arena, "../share/kiln/starter");
    return found ? found : KILN_DATA_DIR "/starter";
}

const char *locate_character(Arena *arena, const char *chosen)
{
    if (chosen || (chosen = variable("KILN_CHARACTER")))
        return chosen;
    const char *const installed[] = {locate_fetched(arena), LOCATE_SYSTEM_FOLDER,
                                     near_program(arena, "../share/kiln/character")};
    for (size_t i = 0; i < COUNT_OF(installed); i++)
        if (holds_character(arena, installed[i]))
            return installed[i];
    const char *viewer = find_viewer(arena);
    return viewer ? viewer : locate_starter(arena);
}
