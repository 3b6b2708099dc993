/* What a caller asks for, from the command line or over HTTP: an outfit and a few options. */
#pragma once

#include "bake/asset/iar.h"
#include "body/render/portrait.h"
#include "core/avatar/outfit.h"
#include "core/wearable/inventory.h"

enum {
    REQUEST_WEARABLE_LIMIT = 256,
    REQUEST_TEXTURE_LIMIT = 1024,
    REQUEST_ARCHETYPE_LIMIT = 16,
    REQUEST_ARCHIVE_LIMIT = 4,
    REQUEST_ATTACHMENT_LIMIT = 256,
    REQUEST_POSE_LIMIT = 16,
};

typedef struct {
    const Wearable *wearable; /* NULL if it has to be fetched */
    Uuid asset_id;
    /* What an inventory or a message says of it, which counts if the asset is missing. */
    WearableType type; /* or WEARABLE_NONE */
    Uuid item_id;      /* or null */
    const char *name;  /* or NULL */
} RequestWearable;

typedef struct {
    Uuid id;
    const Blob *file;
} RequestAsset;

typedef struct {
    const char *name;
    float position; /* from 0 to SLIDER_SCALE */
} RequestSlider;

typedef enum {
    ATTACHMENTS_READ,
    ATTACHMENTS_TRIED,  /* if their source fails or is slow, they are only listed */
    ATTACHMENTS_LISTED, /* nothing of them is fetched, so they do not count for the size */
} AttachmentEffort;

typedef struct {
    const char *name; /* for messages */
    Uuid asset_id;
    const Blob *file; /* NULL if it has to be fetched */
} RequestPose;

/* What only exports and portraits look at. */
typedef struct {
    bool of_agent; /* the stored appearance of agent_id, in place of an outfit */
    Uuid agent_id;
    RequestPose *poses;
    size_t pose_count;
    float time;
    bool has_stance;
    StanceKind stance;
    int lod;
    bool animate;
    Camera camera;
} RequestScene;

/* Who the wire messages in the document are from. */
typedef struct {
    bool wanted;
    Uuid agent_id, session_id;
    uint32_t serial;
    float hover; /* the resident's own setting, in metres */
} RequestMessages;

enum { REQUEST_NO_VERSION = -1 };

typedef struct {
    Arena *arena;
    Warnings warnings;
    size_t garment_limit;
    const Genepool *genepool; /* the character's, if the caller has read it already */

    const Genepool **archetype_files; /* each adds to those before it */
    size_t archetype_file_count;
    const char *archetype_name;
    RequestWearable *wearables;
    size_t wearable_count;
    RequestAsset *assets; /* textures and meshes that came with the request */
    size_t asset_count;
    AttachmentSpec *attachments;
    size_t attachment_count;
    AttachmentEffort attachment_effort;
    Uuid notecard_id;          /* of an NPC's appearance, or null */
    const Blob *notecard_file; /* NULL if it has to be fetched */
    WearableParam *params;
    size_t param_count;
    RequestSlider *sliders; /* these are moved after the params */
    size_t slider_count;
    const Iar **archives; /* that came with the request */
    size_t archive_count;
    const char *outfit_name; /* of a folder in them; may be NULL */

    int resolution;
    MissingPolicy missing;
    bool refuses_damaged; /* textures, though they give a picture */
    Uuid *substituted;    /* the assets that were missing, and have been substituted */
    size_t substituted_count;
    bool needs_body_parts; /* a missing one is an error, and no default is worn */
    unsigned inline_outputs;
    int cof_version; /* or REQUEST_NO_VERSION */
    bool legacy_params, joints, layers;
    bool is_for_picture; /* a portrait or an export */
    RequestScene scene;
    RequestMessages messages;
    const char **fields; /* the keys of those that were given, each once */
    size_t field_count;
} Request;

Request *request_new(Arena *arena);

/*
 * Takes a wearable, an archetype, a texture named by its id, a material likewise, a mesh, an
 * object, an animation, an NPC's notecard, an inventory archive, or an AgentWearablesUpdate packet.
 * Errors start with the name.
 */
bool request_add_file(Request *request, const char *name, const Blob *file, Error *err);

bool request_add_wearable(Request *request, Bytes file, Uuid asset_id, Error *err);
bool request_add_wearable_id(Request *request, Uuid asset_id, Error *err);
bool request_add_item(Request *request, const InventoryItem *item, Error *err);
bool request_add_wearables_update(Request *request, Bytes message, Error *err);
bool request_add_archetype(Request *request, Bytes file, Error *err);
bool request_add_asset(Request *request, Uuid id, const Blob *file, Error *err);
AttachmentSpec *request_add_attachment(Request *request, Uuid asset_id, Error *err);
void request_add_attached_items(Request *request, const Inventory *items);
bool request_set_notecard(Request *request, Uuid id, const Blob *file, Error *err);
bool request_add_pose(Request *request, RequestPose pose, Error *err);
bool request_add_param(Request *request, const char *id, float value, Error *err);
bool request_add_slider(Request *request, const char *name, float position, Error *err);
bool request_set_resolution(Request *request, const char *text, Error *err);

void request_note_field(Request *request, const char *key); /* the key must last */

/* Takes the wearables off, and returns them, so that others can go under them. */
RequestWearable *request_lift_wearables(Request *request, size_t *count);
void request_put_back_wearables(Request *request, const RequestWearable *wearables, size_t count);

bool request_has_outfit(const Request *request);
bool request_moves_sliders(const Request *request); /* by either field */

/* The request's own assets, and then the given sources. */
const Assets *request_assets(const Request *request, const Assets *others);

/* Notes an asset as missing and substituted. */
void request_note_gap(Request *request, Uuid asset_id);
