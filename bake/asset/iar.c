#include "bake/asset/iar.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "core/base/file.h"

#define ITEM_SIZE_LIMIT MIB

bool iar_recognises(const char *path)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;
    char start[2];
    bool gzipped =
        fread(start, sizeof start, 1, file) == 1 && memcmp(start, "\x1f\x8b", sizeof start) == 0;
    fclose(file);
    return gzipped;
}

typedef struct {
    struct archive *archive;
    const char *path;
    size_t size;
} Member;

static bool damaged(struct archive *archive, Error *err)
{
    const char *reason = archive_error_string(archive);
    return FAIL(err, ERROR_INVALID, "not a whole inventory archive: %s",
                reason ? reason : "cut short");
}

static bool read_member(const Member *member, size_t limit, Buffer *content, Error *err)
{
    if (member->size > limit)
        return FAIL(err, ERROR_TOO_LARGE, "%.200s: larger than the limit of %zu MiB", member->path,
                    limit / MIB);
    for (buffer_reserve(content, member->size); content->size < member->size;) {
        la_ssize_t got = archive_read_data(member->archive, content->data + content->size,
                                           member->size - content->size);
        if (got <= 0)
            return damaged(member->archive, err);
        content->size += (size_t)got;
    }
    return true;
}

/* Returns false to stop the walk; that is a failure only if it sets err. */
typedef bool Visitor(void *context, const Member *member, Error *err);

static void visit_members(struct archive *archive, Visitor *visit, void *context, Error *err)
{
    struct archive_entry *entry;
    for (int status; (status = archive_read_next_header(archive, &entry)) != ARCHIVE_EOF;) {
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN) {
            damaged(archive, err);
            return;
        }
        Member member = {archive, archive_entry_pathname(entry), (size_t)archive_entry_size(entry)};
        if (archive_entry_filetype(entry) != AE_IFREG || !archive_entry_pathname(entry))
            continue;
        if (!visit(context, &member, err))
            return;
    }
}

static bool walk(const char *file, Visitor *visit, void *context, Error *err)
{
    struct archive *archive = memory_check(archive_read_new());
    archive_read_support_filter_gzip(archive);
    archive_read_support_format_tar(archive);
    if (archive_read_open_filename(archive, file, 64 * KIB) == ARCHIVE_OK)
        visit_members(archive, visit, context, err);
    else
        damaged(archive, err);
    archive_read_free(archive);
    if (err->code)
        return FAIL_IN(err, "%s", file);
    return true;
}

/* The part of a member's path after `folder`, or NULL if it is not in there. */
static const char *under(const Member *member, const char *folder)
{
    const char *path = member->path + (strncmp(member->path, "./", 2) == 0 ? 2 : 0);
    return strncmp(path, folder, strlen(folder)) == 0 ? path + strlen(folder) : NULL;
}

typedef struct {
    Bytes path; /* as in the archive */
    Inventory items;
} Folder;

typedef struct {
    Arena *arena;
    Inventory all;
    Folder *folders;
    size_t folder_count;
} Index;

/* Items come folder by folder, so the search from the end is short. */
static Folder *folder_at(Index *index, Bytes path)
{
    for (size_t i = index->folder_count; i-- > 0;)
        if (bytes_equal(index->folders[i].path, path))
            return &index->folders[i];
    Folder *folder = ARENA_APPEND(index->arena, index->folders, index->folder_count);
    folder->path = bytes_of_string(arena_copy(index->arena, path));
    return folder;
}

static bool add_item(Index *index, Bytes file, const char *path, Error *err)
{
    Arena *scratch = arena_new();
    const XmlNode *root = xml_parse(scratch, file, "InventoryItem", err);
    if (root)
        inventory_add(&index->all, index->arena, root, err);
    arena_free(scratch);
    if (err->code)
        return FAIL_IN(err, "%.200s", path);
    return true;
}

static bool index_member(void *context, const Member *member, Error *err)
{
    Index *index = context;
    const char *path = under(member, "inventory/");
    if (!path || !file_has_suffix(path, ".xml"))
        return true;
    if (index->all.count == IAR_ITEM_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "more than the limit of %d items", IAR_ITEM_LIMIT);

    Buffer content = {0};
    bool ok = read_member(member, ITEM_SIZE_LIMIT, &content, err);
    if (ok)
        ok = add_item(index, buffer_bytes(&content), path, err);
    buffer_free(&content);
    if (!ok)
        return false;
    const InventoryItem *item = &index->all.items[index->all.count - 1];
    if (item->asset_type == ASSET_CLOTHING || item->asset_type == ASSET_BODY_PART ||
        item->asset_type == ASSET_OBJECT || item->asset_type == ASSET_LINK) {
        Folder *folder = folder_at(
            index, bytes_first(bytes_of_string(path), (size_t)(file_base_name(path) - path)));
        *ARENA_APPEND(index->arena, folder->items.items, folder->items.count) = *item;
    }
    return true;
}

/* Each part of a path is "<name>__<id>/", with & and / in the name written as in XML. */
static void name_outfit(Arena *arena, const char *stored, IarOutfit *outfit)
{
    Buffer path = {0};
    size_t name_at = 0;
    for (const char *end; (end = strchr(stored, '/')); stored = end + 1) {
        const char *cut = end;
        for (const char *next = stored; (next = strstr(next, "__")) && next < end; next++)
            cut = next;
        buffer_add_string(&path, path.size ? "/" : "");
        for (name_at = path.size; stored < cut; stored++) {
            bool slash = strncmp(stored, "&#47;", 5) == 0;
            buffer_add_u8(&path, slash ? '/' : (uint8_t)*stored);
            stored += slash || strncmp(stored, "&amp;", 5) == 0 ? 4 : 0;
        }
    }
    outfit->path = (const char *)arena_adopt(arena, &path).data;
    outfit->name = outfit->path + name_at;
}

const Iar *iar_open(Arena *arena, const char *path, Error *err)
{
    Index index = {.arena = arena};
    if (!walk(path, index_member, &index, err))
        return NULL;
    inventory_sort(&index.all);
    Iar *iar = ARENA_NEW(arena, Iar);
    iar->file = arena_string(arena, path);
    for (size_t i = 0; i < index.folder_count; i++) {
        IarOutfit outfit = {.warnings.arena = arena};
        outfit.worn =
            inventory_wear(arena, &index.folders[i].items, &index.all, false, &outfit.warnings);
        outfit.attachments =
            inventory_attach(arena, &index.folders[i].items, &index.all, &outfit.warnings);
        name_outfit(arena, (const char *)index.folders[i].path.data, &outfit);
        if (outfit.worn.count > 0)
            *ARENA_APPEND(arena, iar->outfits, iar->outfit_count) = outfit;
    }
    return iar;
}

typedef struct {
    const Uuid *ids;
    size_t count, left;
    Blob **found;
} Wanted;

static bool take_member(void *context, const Member *member, Error *err)
{
    Wanted *wanted = context;
    Uuid id;
    if (!under(member, "assets/") || !uuid_from_file_name(member->path, &id))
        return true;
    size_t first = uuid_find(wanted->ids, wanted->count, id);
    if (first == wanted->count || wanted->found[first])
        return true;
    Buffer content = {0};
    Blob *blob =
        read_member(member, FILE_SIZE_LIMIT, &content, err) ? blob_from_buffer(&content) : NULL;
    buffer_free(&content);
    for (size_t i = first; blob && i < wanted->count; i++) {
        if (uuid_equal(wanted->ids[i], id)) {
            wanted->found[i] = shared_retain(blob);
            wanted->left--;
        }
    }
    shared_release(blob);
    return !err->code && wanted->left > 0;
}

static bool fetch(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    const Iar *iar = self;
    return walk(iar->file, take_member, &(Wanted){ids, count, count, found}, err);
}

AssetSource iar_source(const Iar *iar)
{
    return (AssetSource){fetch, (void *)iar};
}

static bool is_called(const IarOutfit *outfit, const char *name)
{
    size_t before = strlen(outfit->path) - strlen(name);
    return file_has_suffix(outfit->path, name) && (before == 0 || outfit->path[before - 1] == '/');
}

const IarOutfit *iar_find_outfit(const Iar *const *archives, size_t count, const char *name,
                                 Error *err)
{
    const IarOutfit *found = NULL;
    for (size_t n = 0; n < count; n++) {
        for (size_t i = 0; i < archives[n]->outfit_count; i++) {
            const IarOutfit *outfit = &archives[n]->outfits[i];
            if (!is_called(outfit, name))
                continue;
            if (found) {
                error_set(err, ERROR_INVALID,
                          "\"%s\" could be \"%s\" or \"%s\"; give more of its path", name,
                          found->path, outfit->path);
                return NULL;
            }
            found = outfit;
        }
    }
    if (!found)
        error_set(err, ERROR_INVALID, "no archive has an outfit \"%s\"; `kiln outfits` lists them",
                  name);
    return found;
}
