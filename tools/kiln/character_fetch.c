/* kiln character fetch: downloads Linden's character folder, and checks every file. */
#include <string.h>

#include "core/base/file.h"
#include "core/character/locate.h"
#include "grid/libcurl.h"
#include "tools/kiln/character_manifest.h"
#include "tools/kiln/command.h"

#define DOWNLOAD_LIMIT (8 * MIB)
enum { CONNECT_SECONDS = 20, STALL_SECONDS = 30, MOST_REDIRECTS = 5 };

static const Option option_mirror = {"mirror", "URL",
                                     "Download from this server, which must have the same files, "
                                     "and not from the viewer's repository.",
                                     0};
static const Option option_output = {
    "output", "DIR",
    "Store the files in this folder. The default is ~/.local/share/kiln/character. Kiln finds them "
    "there and in /usr/local/share/kiln/character by itself.",
    'o'};

static size_t on_data(char *data, size_t size, size_t count, void *out)
{
    Buffer *content = out;
    if (content->size + size * count > DOWNLOAD_LIMIT)
        return 0;
    buffer_add(content, data, size * count);
    return size * count;
}

static CURL *open_client(void)
{
    CURL *curl = memory_check(libcurl.easy_init());
    libcurl.easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    libcurl.easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
    libcurl.easy_setopt(curl, CURLOPT_MAXREDIRS, (long)MOST_REDIRECTS);
    libcurl.easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
    libcurl.easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    libcurl.easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 1L);
    libcurl.easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, (long)STALL_SECONDS);
    libcurl.easy_setopt(curl, CURLOPT_USERAGENT, "kiln/" PACKAGE_VERSION);
    libcurl.easy_setopt(curl, CURLOPT_WRITEFUNCTION, on_data);
    return curl;
}

static bool matches(Digest digest, const ManifestEntry *entry)
{
    return strcmp(digest_text(digest).text, entry->sha256) == 0;
}

static bool download(CURL *curl, const char *url, const ManifestEntry *entry, Buffer *content,
                     Error *err)
{
    char reason[CURL_ERROR_SIZE] = "";
    libcurl.easy_setopt(curl, CURLOPT_URL, url);
    libcurl.easy_setopt(curl, CURLOPT_WRITEDATA, content);
    libcurl.easy_setopt(curl, CURLOPT_ERRORBUFFER, reason);
    CURLcode code = libcurl.easy_perform(curl);
    libcurl.easy_setopt(curl, CURLOPT_ERRORBUFFER, NULL);
    if (code == CURLE_WRITE_ERROR)
        return FAIL(err, ERROR_TOO_LARGE, "%s: far larger than the file should be", url);
    if (code != CURLE_OK)
        return FAIL(err, ERROR_SYSTEM, "%s: %s", url,
                    *reason ? reason : libcurl.easy_strerror(code));
    if (!matches(digest_of(buffer_bytes(content)), entry))
        return FAIL(err, ERROR_INVALID, "%s: its SHA-256 is not the expected one", url);
    return true;
}

static bool is_stored(const char *path, const ManifestEntry *entry)
{
    Error ignored = {0};
    Blob *file = file_read(path, &ignored);
    bool stored = file && matches(file->digest, entry);
    shared_release(file);
    error_clear(&ignored);
    return stored;
}

/* Nothing is written until every file has arrived and passed. */
static bool fetch_all(Arena *arena, CURL *curl, const char *base, const char *folder, Error *err)
{
    const char **paths = arena_alloc(arena, manifest_count, sizeof *paths);
    Bytes *files = arena_alloc(arena, manifest_count, sizeof *files);
    size_t count = 0;
    const char *slash = file_has_suffix(base, "/") ? "" : "/";
    for (const ManifestEntry *entry = manifest; entry != END_OF(manifest, manifest_count);
         entry++) {
        paths[count] = arena_printf(arena, "%s/%s", folder, entry->name);
        if (is_stored(paths[count], entry))
            continue;
        Buffer content = {0};
        bool ok = download(curl, arena_printf(arena, "%s%s%s", base, slash, entry->name), entry,
                           &content, err);
        files[count++] = arena_adopt(arena, &content);
        if (!ok)
            return false;
    }
    if (!file_make_folder(folder, err))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!file_write(paths[i], files[i], err))
            return false;
    command_say("%s has all %zu files; %zu were downloaded", folder, manifest_count, count);
    command_say("the artwork is Linden Research's, under CC BY-SA 3.0; the definition is part of "
                "the Second Life viewer, under LGPL 2.1");
    return true;
}

static bool run(const Invocation *invocation, Error *err)
{
    const char *mirror = command_value(invocation, &option_mirror);
    const char *folder = command_value(invocation, &option_output);
    if (!folder && !(folder = locate_fetched(invocation->arena)))
        return FAIL(err, ERROR_USAGE,
                    "HOME is not set, so say where to store the files with -o DIR");
    if (!libcurl_load(err))
        return false;
    CURL *curl = open_client();
    bool ok = fetch_all(invocation->arena, curl, mirror ? mirror : MANIFEST_URL, folder, err);
    libcurl.easy_cleanup(curl);
    return ok;
}

const Command command_character_fetch = {
    "character fetch",
    "",
    0,
    0,
    "Download Linden's character folder",
    (const Option *const[]){&option_mirror, &option_output, NULL},
    run,
};
