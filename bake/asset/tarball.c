#include "bake/asset/tarball.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

enum { TAR_BLOCK = 512, CHECKSUM_AT = 148, CHECKSUM_SIZE = 8 };

#define UNZIPPED_LIMIT (256 * MIB)
#define DAMAGED_DATA "its compressed data is damaged, or fails its checksum"

/* OpenSim writes the old kind of header, which has no signature. Its checksum tells it. */
static bool is_tar_header(const uint8_t header[TAR_BLOCK])
{
    char stated[CHECKSUM_SIZE + 1] = {0};
    memcpy(stated, header + CHECKSUM_AT, CHECKSUM_SIZE);
    unsigned long sum = 0;
    for (int i = 0; i < TAR_BLOCK; i++)
        sum += i >= CHECKSUM_AT && i < CHECKSUM_AT + CHECKSUM_SIZE ? ' ' : header[i];
    return strtoul(stated, NULL, 8) == sum;
}

static bool is_gzipped(Bytes file)
{
    return bytes_start_with(file, BYTES_LITERAL("\x1f\x8b"));
}

bool tarball_recognises_start(Bytes file)
{
    return is_gzipped(file) || (file.size >= TAR_BLOCK && is_tar_header(file.data));
}

bool tarball_recognises(const char *path)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;
    uint8_t start[TAR_BLOCK];
    size_t size = fread(start, 1, sizeof start, file);
    fclose(file);
    return tarball_recognises_start((Bytes){start, size});
}

/* Reads one piece. Several gzip streams may follow each other. */
static bool inflate_piece(Arena *arena, z_stream *zip, Buffer *out, bool *has_ended, Error *err)
{
    /* The buffer can be twice its content, and the assets that are used are copied from it. */
    enum { PIECE = 64 << 10, COPIES = 3 };
    if (out->size > UNZIPPED_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "the archive inflates past the limit of %zu MiB",
                    UNZIPPED_LIMIT / MIB);
    zip->next_out = buffer_reserve(out, PIECE);
    zip->avail_out = PIECE;
    int status = inflate(zip, Z_NO_FLUSH);
    out->size += PIECE - zip->avail_out;
    if (status != Z_OK && status != Z_STREAM_END)
        return FAIL(err, ERROR_INVALID, "not a whole inventory archive: %s",
                    status == Z_BUF_ERROR ? "cut short" : DAMAGED_DATA);
    *has_ended = status == Z_STREAM_END && !is_gzipped((Bytes){zip->next_in, zip->avail_in});
    if (status == Z_STREAM_END)
        inflateReset(zip);
    return arena_charge(arena, COPIES * (PIECE - zip->avail_out), err);
}

bool tarball_unzip(Arena *arena, Bytes file, Tarball *tarball, Error *err)
{
    enum { GZIP_WINDOW = 16 + MAX_WBITS };
    *tarball = (Tarball){0};
    if (!is_gzipped(file)) {
        if (!arena_charge(arena, 2 * file.size, err))
            return false;
        tarball->content = (Bytes){(const uint8_t *)arena_copy(arena, file), file.size};
        return true;
    }
    z_stream zip = {.next_in = (uint8_t *)file.data, .avail_in = (unsigned)file.size};
    if (inflateInit2(&zip, GZIP_WINDOW) != Z_OK)
        return FAIL(err, ERROR_SYSTEM, "zlib could not be set up");
    Buffer out = {0};
    bool ok = true;
    for (bool has_ended = false; ok && !has_ended;)
        ok = inflate_piece(arena, &zip, &out, &has_ended, err);
    inflateEnd(&zip);
    tarball->content = arena_adopt(arena, &out);
    return ok;
}

static bool damaged(struct archive *archive, Error *err)
{
    const char *reason = archive_error_string(archive);
    return FAIL(err, ERROR_INVALID, "not a whole inventory archive: %s",
                reason ? reason : "cut short");
}

bool tarball_read(const TarballMember *member, size_t limit, Buffer *content, Error *err)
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

/* libarchive does not check gzip's checksum, so zlib does the inflating. It passes a plain tar
 * through. */
typedef struct {
    gzFile file;
    uint8_t piece[64 * KIB];
} Source;

static la_ssize_t on_read(struct archive *archive, void *context, const void **piece)
{
    Source *source = context;
    *piece = source->piece;
    int size = gzread(source->file, source->piece, sizeof source->piece);
    int status;
    gzerror(source->file, &status);
    if (size > 0 || status == Z_OK)
        return size;
    archive_set_error(archive, EILSEQ, "%s", status == Z_BUF_ERROR ? "cut short" : DAMAGED_DATA);
    return ARCHIVE_FATAL;
}

static void read_to_end(struct archive *archive, Source *source, Error *err)
{
    const void *piece;
    la_ssize_t size = 1;
    while (size > 0)
        size = on_read(archive, source, &piece);
    if (size < 0)
        damaged(archive, err);
}

/* Returns whether it came to the last member. */
static bool visit_members(struct archive *archive, TarballVisitor *visit, void *context, Error *err)
{
    struct archive_entry *entry;
    for (int status; (status = archive_read_next_header(archive, &entry)) != ARCHIVE_EOF;) {
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
            return damaged(archive, err);
        TarballMember member = {archive, archive_entry_pathname(entry),
                                (size_t)archive_entry_size(entry)};
        /* A sparse file can claim any size, and OpenSim writes none. */
        if (archive_entry_filetype(entry) != AE_IFREG || !archive_entry_pathname(entry) ||
            archive_entry_sparse_count(entry) > 0)
            continue;
        if (!visit(context, &member, err))
            return false;
    }
    return true;
}

static bool walk_file(const char *path, TarballVisitor *visit, void *context, Error *err)
{
    gzFile file = gzopen(path, "rbe");
    if (!file)
        return FAIL_ERRNO(err, path);
    Source *source = memory_new(1, sizeof *source);
    source->file = file;
    struct archive *archive = memory_check(archive_read_new());
    archive_read_support_format_tar(archive);
    if (archive_read_open(archive, source, NULL, on_read, NULL) != ARCHIVE_OK)
        damaged(archive, err);
    else if (visit_members(archive, visit, context, err))
        read_to_end(archive, source, err);
    archive_read_free(archive);
    gzclose(file);
    free(source);
    if (err->code)
        return FAIL_IN(err, "%s", path);
    return true;
}

static bool walk_memory(Bytes content, TarballVisitor *visit, void *context, Error *err)
{
    struct archive *archive = memory_check(archive_read_new());
    archive_read_support_format_tar(archive);
    if (archive_read_open_memory(archive, content.data, content.size) != ARCHIVE_OK)
        damaged(archive, err);
    else
        visit_members(archive, visit, context, err);
    archive_read_free(archive);
    return !err->code;
}

bool tarball_walk(Tarball tarball, TarballVisitor *visit, void *context, Error *err)
{
    if (tarball.path)
        return walk_file(tarball.path, visit, context, err);
    return walk_memory(tarball.content, visit, context, err);
}
