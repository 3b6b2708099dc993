#include "tools/audit/finding.h"

#include <ctype.h>
#include <string.h>

#include "core/format/text.h"

#define SAME_AS_WITHOUT "The same, since viewers draw attachments themselves."

/* clang-format off */
static const Advice advice_on_faults[FAULT_COUNT] = {
    [FAULT_BROKEN_LINK] = {"broken_link",
        "The item is not worn, so the resident may be barer than they dressed.",
        "Clothing is worn as plain cloth if the link tells its type. Anything else is left out.",
        "Have the resident delete the link from their Current Outfit folder, and put the item or "
        "another on again."},
    [FAULT_FOREIGN_LINK] = {"foreign_link",
        "Whether the item is worn depends on the viewer and on OpenSim's version.",
        "The item is not worn.",
        "Have the resident delete the link, and wear a copy of their own."},
    [FAULT_DUPLICATE_LINK] = {"duplicate_link",
        "The viewer may wear the item twice, or seem unable to take it off.",
        "The item is worn once, in the lower of its places.",
        "Have the resident take the item off and put it on again, or delete one of the links."},
    [FAULT_RIVAL_BODY_PARTS] = {"duplicate_link",
        "The viewer picks one of them, which may not be the one that the resident meant.",
        "One of them is worn, which may not be the one that the viewer picks.",
        "Have the resident wear the one that they mean again."},
    [FAULT_NO_BODY_PART] = {"missing_body_part",
        "As a rule the resident stays a cloud.",
        "Others see the avatar record's body part, or else a default. The resident may still be a "
        "cloud to themselves.",
        "Have the resident wear a body part of that type, such as one from the Library."},
    [FAULT_NO_OUTFIT] = {"no_outfit",
        "The resident is a cloud or wears OpenSim's default, depending on the viewer.",
        "The resident wears OpenSim's default outfit.",
        "Have the resident put an outfit on. CreateDefaultAvatarEntries in [UserAccountService] "
        "dresses new accounts."},
    [FAULT_NO_FOLDER] = {"no_outfit_folder",
        "A viewer has nowhere to keep the outfit, and may stay a cloud or forget changes.",
        "The avatar record is worn, which lacks physics, universals and more than five layers of a "
        "type.",
        "Have the resident log in with a current viewer, which makes the folder."},
    [FAULT_TWO_FOLDERS] = {"two_outfit_folders",
        "The viewer and the simulator may use different folders, so the outfit can change at a login.",
        "The folder that Firestorm uses is baked, which is the one with the lowest id.",
        "While the resident is offline, delete the others from the inventory's database."},
    [FAULT_DISAGREEMENT] = {"outfits_disagree",
        "A viewer wears the folder and a bot the record, so the look may change after a login.",
        "The folder is baked, unless a client says that it wears something else.",
        "A login with a viewer mends it. For a bot, dress it once more."},
    [FAULT_TOO_MANY_LAYERS] = {"past_limit",
        "The viewer leaves some layers out.",
        "Layers that lie under others are left out, tattoos and alphas first.",
        "Have the resident take off the layers that they do not need."},
    [FAULT_OVER_BUDGET] = {"past_limit",
        "The viewer is slow to bake, and the resident is blurred or a cloud meanwhile.",
        "The costliest textures are replaced by plain ones.",
        "Have the resident wear fewer layers with very large textures."},
    [FAULT_UNWEARABLE] = {"past_limit",
        "The simulator does not attach it, or viewers are slow to draw it.",
        "The same in the world. The resident gets no new public portrait.",
        "Have the resident take it off."},
    [FAULT_PAST_LIMIT] = {"past_limit",
        "The resident may look right, or be slow to appear.",
        "Kiln cannot make all of this outfit, or its portrait.",
        "Have the resident wear less, or opt the account out of Kiln."},
};

typedef struct {
    const char *without_kiln, *with_kiln;
} Outcome;

static const Outcome lost_body_part = {
    "The resident is a cloud, until their viewer gives up and makes a default body part.",
    "Others see the avatar record's body part, or else a default."};
static const Outcome lost_cloth = {
    "The viewer waits for it and then goes without, so the resident is barer than they dressed.",
    "Plain white cloth is worn in its place."};
static const Outcome lost_layer = {
    "The viewer waits for it, and then goes without.",
    "It is left out, with no wait."};

#define NO_FINAL_BAKE \
    "The viewer cannot finish that bake, so as a rule the resident is grey, blurred or a cloud."

static const Outcome lost_fabric = {
    NO_FINAL_BAKE, "The garment is plain cloth, with its own cut and colour."};
static const Outcome lost_iris_or_hair = {NO_FINAL_BAKE, "The default texture is used."};
static const Outcome lost_paint = {NO_FINAL_BAKE, "The bake is made without that texture."};
static const Outcome cut_texture = {
    "The texture is blurred or partly wrong, and some viewers never finish loading it.",
    "The picture that its bytes give is used."};

static const Outcome lost_shape = {
    "All or part of the attachment is not there, so the resident may be bare or bald.",
    SAME_AS_WITHOUT " The resident gets no new public portrait."};
static const Outcome lost_surface = {
    "Some faces of the attachment are grey, plain or blurred.",
    SAME_AS_WITHOUT " Portraits show it so too."};
/* clang-format on */

static const struct {
    const char *noun, *missing, *damaged;
} asset_kinds[ASSET_KIND_COUNT] = {
    [ASSET_KIND_WEARABLE] = {"wearable", "missing_wearable", "damaged_wearable"},
    [ASSET_KIND_TEXTURE] = {"texture", "missing_texture", "damaged_texture"},
    [ASSET_KIND_OBJECT] = {"object", "missing_object", "damaged_object"},
    [ASSET_KIND_MESH] = {"mesh", "missing_mesh", "damaged_mesh"},
    [ASSET_KIND_SCULPT_MAP] = {"sculpt map", "missing_sculpt_map", "damaged_sculpt_map"},
    [ASSET_KIND_MATERIAL] = {"material", "missing_material", "damaged_material"},
};

/* Takes over the buffer. */
static void add(Findings *findings, Finding finding, Buffer *clause)
{
    clause->data[0] = (uint8_t)toupper(clause->data[0]);
    buffer_add_u8(clause, '.');
    finding.detail = text_repair(findings->arena, buffer_bytes(clause));
    finding.item = text_repair(findings->arena, bytes_of_string(finding.item ? finding.item : ""));
    buffer_free(clause);
    for (size_t i = 0; i < findings->count; i++)
        if (strcmp(findings->items[i].detail, finding.detail) == 0)
            return;
    *ARENA_APPEND(findings->arena, findings->items, findings->count) = finding;
}

void findings_add(Findings *findings, Fault fault, const char *item, const char *format, ...)
{
    Buffer clause = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&clause, format, arguments);
    va_end(arguments);
    add(findings, (Finding){advice_on_faults[fault], item}, &clause);
}

static Outcome outcome_of(AssetFault fault)
{
    WearableType type = fault.item.type;
    if (fault.item.is_attachment) {
        bool is_surface = fault.kind == ASSET_KIND_TEXTURE || fault.kind == ASSET_KIND_MATERIAL;
        return is_surface || fault.condition == CONDITION_CUT_SHORT ? lost_surface : lost_shape;
    }
    if (fault.condition == CONDITION_CUT_SHORT)
        return cut_texture;
    bool is_cloth = type == WEARABLE_NONE || wearable_type_is_cloth(type);
    if (fault.kind == ASSET_KIND_WEARABLE)
        return is_cloth                           ? lost_cloth
               : wearable_type_is_body_part(type) ? lost_body_part
                                                  : lost_layer;
    if (type == WEARABLE_EYES || type == WEARABLE_HAIR)
        return lost_iris_or_hair;
    return is_cloth ? lost_fabric : lost_paint;
}

static Advice advice_on(AssetFault fault)
{
    Outcome outcome = outcome_of(fault);
    if (fault.condition == CONDITION_TOO_LARGE)
        return (Advice){"past_limit", "The resident may look right, or be slow to appear.",
                        fault.item.is_attachment ? "The same in the world. Portraits lack it."
                                                 : outcome.with_kiln,
                        "Raise max_asset or max_image_side in kilnd's settings if they allow, or "
                        "have the resident replace the item."};
    if (fault.is_made_good && !fault.item.is_attachment)
        outcome.with_kiln = "The bake is right, since kilnd's own assets have it.";
    if (fault.condition == CONDITION_MISSING)
        return (Advice){asset_kinds[fault.kind].missing, outcome.without_kiln, outcome.with_kiln,
                        "Restore the asset from a backup, or load an IAR or an OAR that holds it. "
                        "Otherwise have the resident replace the item."};
    return (Advice){
        asset_kinds[fault.kind].damaged, outcome.without_kiln, outcome.with_kiln,
        "Delete the asset with \"delete asset\" at Robust's console, and restore it from "
        "a backup. Otherwise have the resident replace the item."};
}

void findings_add_asset(Findings *findings, AssetFault fault)
{
    static const char *const states[] = {
        [CONDITION_MISSING] = "is not on the grid",
        [CONDITION_DAMAGED] = "cannot be read",
        [CONDITION_CUT_SHORT] = "is cut short or ends in zeros",
        [CONDITION_TOO_LARGE] = "is past Kiln's limits",
    };
    if (fault.condition == CONDITION_SOUND)
        return;
    WornItem item = fault.item;
    const char *noun = asset_kinds[fault.kind].noun;
    Buffer clause = {0};
    buffer_printf(&clause, "the %s", item.is_attachment ? "attachment" : "item");
    if (item.name && *item.name)
        buffer_printf(&clause, " \"%s\"", item.name);
    if (item.type != WEARABLE_NONE)
        buffer_printf(&clause, " (%s)", wearable_type_name(item.type));
    buffer_printf(&clause, " needs the %s %s, which %s", noun, uuid_text(fault.id).text,
                  states[fault.condition]);
    add(findings, (Finding){advice_on(fault), item.name, .asset = fault.id, .asset_kind = noun},
        &clause);
}
