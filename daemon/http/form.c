#include "daemon/http/form.h"

#include <microhttpd.h>
#include <string.h>

#include "core/format/text.h"

/* The parser moves its whole window for each piece that it reports, so this is kept small. */
enum { WINDOW_SIZE = 4096 };

typedef struct {
    Arena *arena;
    FormPart *parts;
    size_t count;
    Buffer content; /* of the last part */
} Form;

static void end_part(Form *form)
{
    if (form->count > 0)
        form->parts[form->count - 1].content = arena_adopt(form->arena, &form->content);
}

static bool resumes(const Form *form, const FormPart *part)
{
    if (form->count == 0 || form->content.size > 0)
        return false;
    const FormPart *last = &form->parts[form->count - 1];
    return strcmp(last->name, part->name) == 0 &&
           strcmp(last->file_name ? last->file_name : "", part->file_name ? part->file_name : "") ==
               0;
}

static enum MHD_Result on_data(void *context, enum MHD_ValueKind kind, const char *name,
                               const char *file_name, const char *type, const char *encoding,
                               const char *data, uint64_t offset, size_t size)
{
    (void)kind, (void)type, (void)encoding;
    Form *form = context;
    /* A part may start with an empty piece, and then its next piece is at offset 0 too. */
    FormPart part = {0};
    if (offset == 0) {
        part.name = text_repair(form->arena, bytes_of_string(name ? name : ""));
        part.file_name = file_name ? text_repair(form->arena, bytes_of_string(file_name)) : NULL;
    }
    if (offset == 0 && !(size > 0 && resumes(form, &part))) {
        end_part(form);
        *ARENA_APPEND(form->arena, form->parts, form->count) = part;
    }
    buffer_add(&form->content, data, size);
    return form->count <= FORM_PART_LIMIT ? MHD_YES : MHD_NO;
}

bool form_parse(Exchange *exchange, FormPart **parts, size_t *count, Error *err)
{
    Bytes body = exchange->body;
    Form form = {.arena = exchange->arena};
    struct MHD_PostProcessor *parser =
        MHD_create_post_processor(exchange->connection, WINDOW_SIZE, on_data, &form);
    if (!parser)
        return FAIL(err, ERROR_INVALID, "Content-Type: multipart/form-data needs a boundary");
    bool whole = MHD_post_process(parser, (const char *)body.data, body.size) == MHD_YES;
    whole &= MHD_destroy_post_processor(parser) == MHD_YES;
    end_part(&form);
    *parts = form.parts;
    *count = form.count;
    if (form.count > FORM_PART_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "more than the limit of %d parts in a form",
                    FORM_PART_LIMIT);
    if (!whole)
        return FAIL(err, ERROR_INVALID, "the multipart body is malformed or cut short");
    return true;
}
