#include "bake/asset/iar.h"

#include <string.h>

#include "bake/asset/tarball.h"
#include "core/base/clock.h"
#include "core/base/file.h"

#define ITEM_SIZE_LIMIT MIB
enum { MOST_WARNINGS = 100 };

/* The memory for an item's entries, texts and warnings, and the copies of its folder's path. */
enum { ITEM_COST = 2048, PATH_COPIES = 3 };

/* The part of a member's path after `folder`, or NULL if it is not in there. */
static const char *under(const TarballMember *member, const char *folder)
{
    const char *path = member->path + (strncmp(member->path, "./", 2) == 0 ? 2 : 0);
    return strncmp(path, folder, strlen(folder)) == 0 ? path + strlen(folder) : NULL;
}

/* Items that follow each other in the archive, and are in one folder. */
typedef struct {
    const char *path; /* as in the archive */
    size_t order;
    Inventory items;
    Warnings warnings;
} Folder;

typedef struct {
    Arena *arena;
    Iar *iar;
    Inventory all;
    Folder *folders;
    size_t folder_count, item_count;
    Warnings *warnings;
} Index;

static Folder *folder_of(Index *index, const char *item_path)
{
    Bytes path = bytes_first(bytes_of_string(item_path),
                             MIN((size_t)(file_base_name(item_path) - item_path), IAR_PATH_LIMIT));
    size_t count = index->folder_count;
    if (count > 0 && bytes_equal(bytes_of_string(index->folders[count - 1].path), path))
        return &index->folders[count - 1];
    Folder *folder = ARENA_APPEND(index->arena, index->folders, index->folder_count);
    *folder = (Folder){arena_copy(index->arena, path), count, .warnings.arena = index->arena};
    return folder;
}

static bool add_item(Index *index, Bytes file, Error *err)
{
    Arena *scratch = arena_new_scratch(index->arena);
    const XmlNode *root = xml_parse_loosely(scratch, file, err);
    if (root)
        inventory_add(&index->all, index->arena, root, err);
    arena_free(scratch);
    return !err->code;
}

static void leave_out(Index *index, const char *path, const char *reason)
{
    if (index->warnings->count == MOST_WARNINGS)
        return;
    warnings_add(index->warnings, "damaged_item", "the item %.200s is left out: %s", path, reason);
    Warnings last = {.items = &index->warnings->items[index->warnings->count - 1], .count = 1};
    warnings_add_all(&folder_of(index, path)->warnings, &last);
}

static bool can_be_worn(const InventoryItem *item)
{
    return item->asset_type == ASSET_CLOTHING || item->asset_type == ASSET_BODY_PART ||
           item->asset_type == ASSET_OBJECT || item->asset_type == ASSET_LINK;
}

static bool admit_item(Index *index, const char *path, Error *err)
{
    if (index->item_count++ == IAR_ITEM_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "more than the limit of %d items", IAR_ITEM_LIMIT);
    if (clock_seconds() > allowance_deadline(arena_allowance(index->arena)))
        return FAIL(err, ERROR_BUSY, "the deadline passed while the archive was read");
    return arena_charge(index->arena, ITEM_COST + PATH_COPIES * strnlen(path, IAR_PATH_LIMIT), err);
}

static bool is_asset(const TarballMember *member, Uuid *id)
{
    return under(member, "assets/") && uuid_from_file_name(member->path, id);
}

/* The list doubles as it grows. */
static bool note_asset(Index *index, Uuid id, Error *err)
{
    *ARENA_APPEND(index->arena, index->iar->asset_ids, index->iar->asset_count) = id;
    return arena_charge(index->arena, 4 * sizeof id, err);
}

static bool is_of_a_region(const TarballMember *member)
{
    static const char *const folders[] = {"objects/", "regions/", "terrains/", "settings/",
                                          "landdata/"};
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        if (under(member, folders[i]))
            return true;
    return false;
}

static bool index_member(void *context, const TarballMember *member, Error *err)
{
    Index *index = context;
    Uuid id;
    if (is_asset(member, &id))
        return note_asset(index, id, err);
    index->iar->is_region |= is_of_a_region(member);
    const char *path = under(member, "inventory/");
    if (!path || !file_has_suffix(path, ".xml"))
        return true;
    if (!admit_item(index, path, err))
        return false;
    if (member->size > ITEM_SIZE_LIMIT) {
        leave_out(index, path, "it is larger than the limit of 1 MiB");
        return true;
    }

    Buffer content = {0};
    Error why = {0};
    if (tarball_read(member, ITEM_SIZE_LIMIT, &content, err))
        add_item(index, buffer_bytes(&content), &why);
    buffer_free(&content);
    if (why.code == ERROR_BUSY) {
        error_copy(err, &why);
    } else if (why.code) {
        leave_out(index, path, why.message);
    } else if (!err->code && can_be_worn(&index->all.items[index->all.count - 1])) {
        Inventory *items = &folder_of(index, path)->items;
        *ARENA_APPEND(index->arena, items->items, items->count) =
            index->all.items[index->all.count - 1];
    }
    error_clear(&why);
    return !err->code;
}

static int compare_order(const void *a, const void *b)
{
    const Folder *first = a;
    const Folder *second = b;
    return (first->order > second->order) - (first->order < second->order);
}

static int compare_paths(const void *a, const void *b)
{
    int order = strcmp(((const Folder *)a)->path, ((const Folder *)b)->path);
    return order ? order : compare_order(a, b);
}

/* A folder's items need not be together, so it may have been listed many times. */
static void merge_folders(Index *index)
{
    qsort(index->folders, index->folder_count, sizeof(Folder), compare_paths);
    Folder *whole = index->folders;
    for (const Folder *next = whole + 1; next < index->folders + index->folder_count; next++) {
        if (strcmp(next->path, whole->path) != 0) {
            *++whole = *next;
            continue;
        }
        for (size_t i = 0; i < next->items.count; i++)
            *ARENA_APPEND(index->arena, whole->items.items, whole->items.count) =
                next->items.items[i];
        warnings_add_all(&whole->warnings, &next->warnings);
    }
    index->folder_count = (size_t)(whole - index->folders) + 1;
}

/* Adds the folders that hold only other folders. Those that are known must be sorted by path. */
static bool add_parents(Index *index, Error *err)
{
    const char *before = "";
    for (size_t i = 0, count = index->folder_count; i < count; i++) {
        const char *path = index->folders[i].path;
        size_t shared = 0;
        while (path[shared] && path[shared] == before[shared])
            shared++;
        for (const char *end = path + shared; (end = strchr(end, '/')) && *++end;) {
            const char *parent = arena_printf(index->arena, "%.*s", (int)(end - path), path);
            if (!admit_item(index, parent, err))
                return false;
            folder_of(index, parent);
        }
        before = path;
    }
    return true;
}

static bool list_folders(Index *index, Error *err)
{
    if (index->folder_count == 0)
        return true;
    merge_folders(index);
    if (!add_parents(index, err))
        return false;
    qsort(index->folders, index->folder_count, sizeof(Folder), compare_order);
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

static IarOutfit describe_folder(Arena *arena, const Folder *folder, const Inventory *all)
{
    IarOutfit outfit = {.stored_path = folder->path,
                        .id = digest_uuid(digest_of(bytes_of_string(folder->path))),
                        .items = folder->items,
                        .warnings = folder->warnings};
    outfit.worn = inventory_wear(arena, &folder->items, all, false, &outfit.warnings);
    outfit.attachments = inventory_attach(arena, &folder->items, all, &outfit.warnings);
    name_outfit(arena, folder->path, &outfit);
    return outfit;
}

typedef enum { HAS_WEARABLES, HAS_OBJECTS, HAS_NEITHER } FolderContent;

static void add_folders(Iar *iar, const IarOutfit *folders, size_t count, FolderContent content)
{
    for (const IarOutfit *folder = folders; folder != END_OF(folders, count); folder++) {
        FolderContent has = folder->attachments.count > 0 ? HAS_OBJECTS : HAS_NEITHER;
        if ((folder->worn.count > 0 ? HAS_WEARABLES : has) == content)
            iar->folders[iar->folder_count++] = *folder;
    }
}

static int compare_ids(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(Uuid));
}

static const Iar *index_archive(Arena *arena, Tarball tarball, Error *err)
{
    Iar *iar = ARENA_NEW(arena, Iar);
    *iar = (Iar){tarball, .warnings.arena = arena};
    Index index = {arena, iar, .warnings = &iar->warnings};
    if (!tarball_walk(tarball, index_member, &index, err))
        return NULL;
    iar->is_region &= index.item_count == 0;
    if (iar->asset_count > 0)
        qsort(iar->asset_ids, iar->asset_count, sizeof(Uuid), compare_ids);
    inventory_sort(&index.all);
    iar->items = index.all;
    if (!list_folders(&index, err))
        return NULL;

    size_t count = index.folder_count;
    IarOutfit *folders = memory_new(count, sizeof *folders);
    for (size_t i = 0; i < count; i++)
        folders[i] = describe_folder(arena, &index.folders[i], &iar->items);
    iar->folders = arena_alloc(arena, count, sizeof *folders);
    add_folders(iar, folders, count, HAS_WEARABLES);
    iar->dressing_count = iar->folder_count;
    add_folders(iar, folders, count, HAS_OBJECTS);
    iar->listed_count = iar->folder_count;
    add_folders(iar, folders, count, HAS_NEITHER);
    free(folders);
    return iar;
}

const Iar *iar_open(Arena *arena, const char *path, Error *err)
{
    return index_archive(arena, (Tarball){arena_string(arena, path)}, err);
}

const Iar *iar_read(Arena *arena, Bytes file, Error *err)
{
    Tarball tarball;
    if (!tarball_unzip(arena, file, &tarball, err))
        return NULL;
    return index_archive(arena, tarball, err);
}

typedef struct {
    const Uuid *ids;
    size_t count, left;
    Blob **found;
} Wanted;

static bool take_member(void *context, const TarballMember *member, Error *err)
{
    Wanted *wanted = context;
    Uuid id;
    if (!is_asset(member, &id))
        return true;
    size_t first = uuid_find(wanted->ids, wanted->count, id);
    if (first == wanted->count || wanted->found[first])
        return true;
    Buffer content = {0};
    Blob *blob =
        tarball_read(member, FILE_SIZE_LIMIT, &content, err) ? blob_from_buffer(&content) : NULL;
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
    Wanted wanted = {ids, count, 0, found};
    for (size_t i = 0; iar->asset_count > 0 && i < count; i++)
        wanted.left +=
            bsearch(&ids[i], iar->asset_ids, iar->asset_count, sizeof(Uuid), compare_ids) != NULL;
    if (wanted.left == 0)
        return true;
    return tarball_walk(iar->tarball, take_member, &wanted, err);
}

AssetSource iar_source(const Iar *iar)
{
    return (AssetSource){fetch, (void *)iar};
}
