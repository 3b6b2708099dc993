#include "body/attachment/extra_params.h"

#include "body/prim/sculpt.h"
#include "core/base/cursor.h"

enum {
    BLOCK_FLEXI = 0x10,
    BLOCK_SCULPT = 0x30,
    BLOCK_MESH = 0x60,
    BLOCK_MESH_FLAGS = 0x70,
    BLOCK_PBR = 0x80,
};

#define MOST_FORCE 10.0F

void extra_params_set_sculpt(Part *part, Uuid asset_id, int type)
{
    if (uuid_is_null(asset_id))
        return;
    part->kind = (type & SCULPT_KIND_MASK) == SCULPT_MESH ? PART_MESH : PART_SCULPT;
    part->asset_id = asset_id;
    part->sculpt_type = type;
}

static void read_sculpt(Cursor *in, Part *part)
{
    Uuid id;
    cursor_read(in, &id, sizeof id);
    int type = cursor_u8(in);
    if (!in->overrun)
        extra_params_set_sculpt(part, id, type);
}

static float read_force(Cursor *in)
{
    float force = cursor_f32(in);
    return isfinite(force) ? CLAMP(force, -MOST_FORCE, MOST_FORCE) : 0;
}

/* The softness is in the top bits of the first two bytes. Old parts have no force. */
static void read_flexi(Cursor *in, Flexi *flexi)
{
    int tension = cursor_u8(in);
    int drag = cursor_u8(in);
    int gravity = cursor_u8(in);
    cursor_u8(in); /* the wind */
    if (in->overrun)
        return;
    flexi->softness = 2 * (tension >> 7) + (drag >> 7);
    flexi->tension = (float)(tension & 0x7f) / 10;
    flexi->drag = (float)(drag & 0x7f) / 10;
    flexi->gravity = (float)gravity / 10 - 10;
    flexi->force.x = read_force(in);
    flexi->force.y = read_force(in);
    flexi->force.z = read_force(in);
}

static void read_pbr(Cursor *in, Part *part)
{
    for (int left = cursor_u8(in); left > 0; left--) {
        size_t face = cursor_u8(in);
        Uuid id;
        cursor_read(in, &id, sizeof id);
        if (!in->overrun && face < PRIM_MOST_FACES)
            part->faces[face].pbr_material = id;
    }
}

bool extra_params_read(Bytes packed, Part *part)
{
    bool is_animated = false;
    Cursor in = {.rest = packed};
    for (int left = cursor_u8(&in); left > 0 && !in.overrun; left--) {
        uint32_t type = cursor_le(&in, 2);
        Cursor block = {.rest = cursor_take(&in, cursor_le(&in, 4))};
        if (type == BLOCK_SCULPT || type == BLOCK_MESH)
            read_sculpt(&block, part);
        else if (type == BLOCK_FLEXI)
            read_flexi(&block, &part->flexi);
        else if (type == BLOCK_PBR)
            read_pbr(&block, part);
        else if (type == BLOCK_MESH_FLAGS)
            is_animated = cursor_le(&block, 4) & 1;
    }
    return is_animated;
}
