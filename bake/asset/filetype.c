#include "bake/asset/filetype.h"

#include "bake/asset/tarball.h"
#include "core/format/text.h"
#include "core/wire/packet.h"
#include "image/image_file.h"

static Filetype type_of_text(Bytes start)
{
    static const struct {
        const char *tag;
        Filetype type;
    } roots[] = {
        {"<linden_genepool", FILETYPE_ARCHETYPE}, {"<linden_avatar", FILETYPE_DEFINITION},
        {"<linden_skeleton", FILETYPE_SKELETON},  {"<SceneObjectGroup", FILETYPE_OBJECT},
        {"<CoalescedObject", FILETYPE_OBJECT},    {">DiffuseAlphaMode<", FILETYPE_MATERIAL},
        {">NormMap<", FILETYPE_MATERIAL},         {">GLTF 2.0<", FILETYPE_MATERIAL},
        {">visualparams<", FILETYPE_NOTECARD},    {">serial<", FILETYPE_NOTECARD},
    };
    if (bytes_start_with(start, BYTES_LITERAL("LLWearable")))
        return FILETYPE_WEARABLE;
    if (bytes_start_with(start, BYTES_LITERAL("Linden text version")))
        return FILETYPE_NOTECARD;
    if (bytes_start_with(start, BYTES_LITERAL("HIERARCHY")))
        return FILETYPE_BVH;
    for (size_t i = 0; i < COUNT_OF(roots); i++)
        if (bytes_start_with(start, BYTES_LITERAL("<")) && bytes_contain(start, roots[i].tag))
            return roots[i].type;
    return FILETYPE_UNKNOWN;
}

bool filetype_is_pose(Filetype type)
{
    return type == FILETYPE_ANIMATION || type == FILETYPE_BVH || type == FILETYPE_CLIP;
}

bool filetype_is_asset(Filetype type)
{
    return type == FILETYPE_WEARABLE || type == FILETYPE_IMAGE || type == FILETYPE_MESH ||
           type == FILETYPE_OBJECT || type == FILETYPE_MATERIAL || type == FILETYPE_NOTECARD ||
           filetype_is_pose(type);
}

/* A PBR material is a binary LLSD map too, and a small one. */
static Filetype tell_from_mesh(Filetype type, Bytes file)
{
    bool names_gltf =
        type == FILETYPE_MESH && bytes_contain(bytes_first(file, 16 * KIB), "GLTF 2.0");
    return names_gltf ? FILETYPE_MATERIAL : type;
}

Filetype filetype_of(Bytes file)
{
    /*
     * A mesh asset is a binary LLSD map, whose count of entries is small. Animations have two
     * versions.
     */
    const struct {
        Bytes start;
        Filetype type;
    } signatures[] = {
        {BYTES_LITERAL("Linden Binary Mesh"), FILETYPE_LLM},
        {BYTES_LITERAL("\xf3\xc4\x20\x6b"), FILETYPE_CLIP},
        {BYTES_LITERAL("{\0\0\0"), FILETYPE_MESH},
        {BYTES_LITERAL("<? LLSD/Binary"), FILETYPE_MESH},
        {BYTES_LITERAL("\1\0\0\0"), FILETYPE_ANIMATION},
        {BYTES_LITERAL("\0\0\1\0"), FILETYPE_ANIMATION},
    };
    if (packet_recognises(file))
        return FILETYPE_MESSAGE;
    if (tarball_recognises_start(file))
        return FILETYPE_ARCHIVE;
    if (image_file_codec(file))
        return FILETYPE_IMAGE;
    for (size_t i = 0; i < COUNT_OF(signatures); i++)
        if (bytes_start_with(file, signatures[i].start))
            return tell_from_mesh(signatures[i].type, file);
    Arena *arena = arena_new();
    Filetype type = type_of_text(text_peek(arena, file));
    arena_free(arena);
    return type;
}

bool filetype_refuse(Bytes file, const char *wanted, Error *err)
{
    const struct {
        Bytes start;
        const char *message;
    } known[] = {
        {BYTES_LITERAL("DBPF"), "it is a Sims 3 package; export the CLIP resource from it with a "
                                "Sims tool, and give that"},
        {BYTES_LITERAL("\7\0\0\0TS3Pack"),
         "it is a Sims 3 pack; take the package out of it, and give the CLIP resource from that"},
        {BYTES_LITERAL("\xff\xd8\xff"),
         "it is a JPEG image, which Kiln does not read; save it as PNG"},
    };
    if (file.size == 0)
        return FAIL(err, ERROR_INVALID, "the file is empty");
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (bytes_start_with(file, known[i].start))
            return FAIL(err, ERROR_INVALID, "%s", known[i].message);
    return FAIL(err, ERROR_INVALID, "not %s", wanted);
}
