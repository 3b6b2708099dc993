#include "core/wire/texture_entry.h"

#include <math.h>

#include "core/base/cursor.h"

enum { GROUP_BITS = 7, GROUP_MASK = 0x7f, MORE_GROUPS = 0x80, SECTION_END = 0 };

/* The sections after the texture ids, each with the one value that an avatar has. */
static const struct {
    size_t size;
    uint8_t value[16];
} sections[] = {
    {4, {0}},                /* colour, inverted: white */
    {4, {0, 0, 0x80, 0x3f}}, /* scale S: 1.0f */
    {4, {0, 0, 0x80, 0x3f}}, /* scale T */
    {2, {0}},                /* offset S */
    {2, {0}},                /* offset T */
    {2, {0}},                /* rotation */
    {1, {0}},                /* bump, shiny, full bright */
    {1, {0}},                /* media, texture generation */
    {1, {0}},                /* glow */
    {16, {0}},               /* material id */
};

TextureEntry texture_entry_blank(void)
{
    TextureEntry entry;
    for (int face = 0; face < FACE_COUNT; face++)
        entry.faces[face] = TEXTURE_DEFAULT_AVATAR;
    return entry;
}

static uint64_t faces_with(const TextureEntry *entry, Uuid id)
{
    uint64_t mask = 0;
    for (int face = 0; face < FACE_COUNT; face++)
        mask |= (uint64_t)uuid_equal(entry->faces[face], id) << face;
    return mask;
}

static void write_mask(Buffer *out, uint64_t mask)
{
    for (int shift = (FACE_COUNT - 1) / GROUP_BITS * GROUP_BITS; shift >= 0; shift -= GROUP_BITS)
        if (mask >> shift)
            buffer_add_u8(out, (unsigned)(mask >> shift & GROUP_MASK) | (shift ? MORE_GROUPS : 0));
}

void texture_entry_write(Buffer *out, const TextureEntry *entry)
{
    /* The last face's value is the default, and so needs no mask. */
    uint64_t written = 0;
    for (int face = FACE_COUNT - 1; face >= 0; face--) {
        if (written >> face & 1)
            continue;
        uint64_t mask = faces_with(entry, entry->faces[face]);
        if (written)
            write_mask(out, mask);
        buffer_add(out, &entry->faces[face], sizeof(Uuid));
        written |= mask;
    }
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        buffer_add_u8(out, SECTION_END);
        buffer_add(out, sections[i].value, sections[i].size);
    }
}

/* 0 ends a section, and so does the end of the entry. */
static uint64_t read_mask(Cursor *in)
{
    uint64_t mask = 0;
    for (unsigned group = MORE_GROUPS; group & MORE_GROUPS && (mask || in->rest.size > 0);) {
        group = cursor_u8(in);
        mask = mask << GROUP_BITS | (group & GROUP_MASK);
    }
    return mask;
}

bool texture_entry_parse(Bytes packed, TextureEntry *entry, Error *err)
{
    Cursor in = {.rest = packed};
    for (uint64_t mask = UINT64_MAX; mask; mask = read_mask(&in)) {
        Uuid id;
        cursor_read(&in, &id, sizeof id);
        for (int face = 0; face < FACE_COUNT; face++)
            if (mask >> face & 1)
                entry->faces[face] = id;
    }
    /* Old senders leave out the last section. */
    for (size_t i = 0; i < COUNT_OF(sections) && (i + 1 < COUNT_OF(sections) || in.rest.size); i++)
        do
            cursor_take(&in, sections[i].size);
        while (read_mask(&in));
    if (in.overrun)
        return FAIL(err, ERROR_INVALID, "the TextureEntry is cut short");
    return true;
}

typedef enum {
    SECTION_TEXTURE,
    SECTION_COLOUR,
    SECTION_SCALE_S,
    SECTION_SCALE_T,
    SECTION_OFFSET_S,
    SECTION_OFFSET_T,
    SECTION_ROTATION,
    SECTION_BUMP,
    SECTION_MEDIA,
    SECTION_GLOW,
    SECTION_MATERIAL,
    SECTION_COUNT,
} Section;

static void set_value(TextureFace *face, Section section, Cursor value)
{
    enum { FULLBRIGHT = 0x20, SHINE_SHIFT = 6, MAPPING_MASK = 6, MAPPING_PLANAR = 2 };
    switch (section) {
    case SECTION_TEXTURE:
        cursor_read(&value, &face->texture, sizeof(Uuid));
        break;
    case SECTION_COLOUR:
        for (size_t c = 0; c < COUNT_OF(face->colour); c++)
            face->colour[c] = UINT8_MAX - cursor_u8(&value);
        break;
    case SECTION_SCALE_S:
    case SECTION_SCALE_T:
        face->scale[section - SECTION_SCALE_S] = cursor_f32(&value);
        break;
    case SECTION_OFFSET_S:
    case SECTION_OFFSET_T:
        face->offset[section - SECTION_OFFSET_S] = (float)(int16_t)cursor_le(&value, 2) / INT16_MAX;
        break;
    case SECTION_ROTATION:
        face->rotation = (float)(int16_t)cursor_le(&value, 2) / 32768 * 2 * (float)M_PI;
        break;
    case SECTION_BUMP: {
        unsigned bits = cursor_u8(&value);
        face->fullbright = bits & FULLBRIGHT;
        face->shine = (uint8_t)(bits >> SHINE_SHIFT);
        break;
    }
    case SECTION_MEDIA:
        face->planar = (cursor_u8(&value) & MAPPING_MASK) == MAPPING_PLANAR;
        break;
    case SECTION_MATERIAL:
        cursor_read(&value, &face->material, sizeof(Uuid));
        break;
    default:
        break;
    }
}

void texture_entry_read_faces(Bytes packed, TextureFace *faces, size_t count)
{
    static const Uuid plywood = UUID_INIT(0x89556747, 0x24cb, 0x43ed, 0x920b, 0x47caed15465f);
    for (size_t face = 0; face < count; face++)
        faces[face] = (TextureFace){plywood, .colour = {255, 255, 255, 255}, .scale = {1, 1}};
    Cursor in = {.rest = packed};
    for (Section section = 0; section < SECTION_COUNT; section++) {
        size_t size = section == SECTION_TEXTURE ? sizeof(Uuid) : sections[section - 1].size;
        for (uint64_t mask = UINT64_MAX; mask; mask = read_mask(&in)) {
            Cursor value = {.rest = cursor_take(&in, size)};
            if (in.overrun)
                return;
            for (size_t face = 0; face < count; face++)
                if (mask >> face & 1)
                    set_value(&faces[face], section, value);
        }
    }
}
