#include "core/format/json.h"
#include "core/wire/cache_id.h"
#include "core/wire/message.h"
#include "core/wire/texture_entry.h"
#include "tests/unit/suite.h"

#define ID(byte) byte byte byte byte byte byte byte byte byte byte byte byte byte byte byte byte " "
#define TEXT_ID(b) "\"" b b b b "-" b b "-" b b "-" b b "-" b b b b b b "\""
#define IDS_JSON "\"AgentID\":" TEXT_ID("aa") ",\"SessionID\":" TEXT_ID("bb")
#define IDS_HEX ID("aa") ID("bb")

static Uuid filled(Fixture *t, const char *hex)
{
    Uuid id;
    for (size_t i = 0; i < sizeof id; i++)
        id.bytes[i] = from_hex(t, hex).data[0];
    return id;
}

TEST(texture_entry_of_five_bakes_is_the_viewers_154_bytes)
{
    TextureEntry entry = texture_entry_blank();
    entry.faces[8] = filled(t, "01");
    entry.faces[9] = filled(t, "02");
    entry.faces[10] = filled(t, "03");
    entry.faces[11] = filled(t, "04");
    entry.faces[20] = filled(t, "05");
    Buffer packed = {0};
    texture_entry_write(&packed, &entry);
    Bytes expected = from_hex(
        t,
        "c228d1cf4b5d4ba884f4899a0796aa97 c08000" ID("05") "9000" ID("04") "8800" ID(
            "03") "8400" ID("02") "8200" ID("01") "00 00000000 00 0000803f 00 0000803f 00 0000 00 "
                                                  "0000 00 0000 00 00 00 00 00 00 00" ID("00"));
    assert_int_equal(expected.size, 154);
    expect_bytes(arena_adopt(t->arena, &packed), expected);
}

TEST(texture_entries_round_trip)
{
    for (int round = 0; round < 200; round++) {
        TextureEntry entry = {0};
        TextureEntry back;
        for (int face = 0; face < FACE_COUNT; face++)
            entry.faces[face].bytes[3] = (uint8_t)random_below(t, 1 + (uint32_t)round);
        Buffer out = {0};
        texture_entry_write(&out, &entry);
        Bytes packed = arena_adopt(t->arena, &out);
        REQUIRE(texture_entry_parse(packed, &back, &t->err));
        assert_memory_equal(&entry, &back, sizeof entry);
        assert_true(texture_entry_parse(bytes_first(packed, packed.size - 17), &back, &t->err));
        assert_false(texture_entry_parse(bytes_first(packed, packed.size - 25), &back, &t->err));
    }
}

TEST(zero_coding_round_trips_and_is_used_only_when_smaller)
{
    for (uint32_t round = 0; round < 300; round++) {
        size_t size = random_below(t, 1500);
        uint8_t *body = random_bytes(t, size);
        for (size_t i = 0; i < size; i++)
            body[i] = random_below(t, round * round + 1) < 2 ? body[i] : 0;
        Buffer out = {0};
        packet_write(&out, &(Packet){PACKET_ZERO_CODED, round, 158, {body, size}});
        assert_true(out.size <= size + 10);
        Packet back;
        REQUIRE(packet_parse(t->arena, arena_adopt(t->arena, &out), &back, &t->err));
        assert_int_equal(back.sequence, round);
        expect_bytes(back.body, (Bytes){body, size});
    }
}

TEST(packet_takes_long_zero_runs_and_uncoded_acks)
{
    Packet packet;
    REQUIRE(packet_parse(
        t->arena, from_hex(t, "90 00000007 00 ffff 0001 9e 07 000000 05 00000001 00000100 02"),
        &packet, &t->err));
    assert_int_equal(packet.number, 158);
    assert_int_equal(packet.body.size, 1 + 2 * 256 + 5);
    expect_bytes(packet.acks, from_hex(t, "00000001 00000100"));
}

TEST(all_seven_messages_have_the_templates_layout)
{
    static const char *const cases[][3] = {
        {"AgentSetAppearance",
         "{\"AgentData\":{" IDS_JSON ",\"SerialNum\":4294967295,\"Size\":[1.0,2.0,-0.5]},"
         "\"WearableData\":[{\"CacheID\":" TEXT_ID(
             "cc") ",\"TextureIndex\":8}],"
                   "\"ObjectData\":{\"TextureEntry\":\"QUI=\"},\"VisualParam\":[{\"ParamValue\":9}]"
                   "}",
         IDS_HEX "ffffffff 0000803f 00000040 000000bf 01" ID("cc") "08 0200 4142 01 09"},
        {"AvatarAppearance",
         "{\"Sender\":{\"ID\":" TEXT_ID(
             "aa") ",\"IsTrial\":true},\"ObjectData\":{\"TextureEntry\":\"\"},"
                   "\"VisualParam\":[],\"AppearanceData\":[{\"AppearanceVersion\":1,\"CofVersion\":"
                   "-2,\"Flags\":3}],"
                   "\"AppearanceHover\":[{\"HoverHeight\":[0.0,0.0,1.0]}],"
                   "\"AttachmentBlock\":[{\"ID\":" TEXT_ID("dd") ",\"AttachmentPoint\":2}]}",
         ID("aa") "01 0000 00 01 01 feffffff 03000000 01 00000000 00000000 0000803f 01" ID(
             "dd") "02"},
        {"AgentWearablesRequest", "{\"AgentData\":{" IDS_JSON "}}", IDS_HEX},
        {"AgentWearablesUpdate",
         "{\"AgentData\":{" IDS_JSON ",\"SerialNum\":5},\"WearableData\":[{\"ItemID\":" TEXT_ID(
             "cc") ",\"AssetID\":" TEXT_ID("dd") ",\"WearableType\":4}]}",
         IDS_HEX "05000000 01" ID("cc") ID("dd") "04"},
        {"AgentIsNowWearing",
         "{\"AgentData\":{" IDS_JSON
         "},\"WearableData\":[{\"ItemID\":" TEXT_ID("cc") ",\"WearableType\":16}]}",
         IDS_HEX "01" ID("cc") "10"},
        {"AgentCachedTexture",
         "{\"AgentData\":{" IDS_JSON
         ",\"SerialNum\":-1},\"WearableData\":[{\"ID\":" TEXT_ID("cc") ",\"TextureIndex\":9}]}",
         IDS_HEX "ffffffff 01" ID("cc") "09"},
        {"AgentCachedTextureResponse",
         "{\"AgentData\":{" IDS_JSON ",\"SerialNum\":1},\"WearableData\":[{\"TextureID\":" TEXT_ID(
             "cc") ",\"TextureIndex\":9,\"HostName\":\"QQ==\"}]}",
         IDS_HEX "01000000 01" ID("cc") "09 01 41"},
    };
    static const uint16_t numbers[] = {84, 158, 381, 382, 383, 384, 385};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const json_t *blocks = json_parse(t->arena, bytes_of_string(cases[i][1]), &t->err);
        Packet packet;
        REQUIRE(blocks && message_build(t->arena, cases[i][0], blocks, &packet, &t->err));
        assert_int_equal(packet.number, numbers[i]);
        expect_bytes(packet.body, from_hex(t, cases[i][2]));
        Buffer framed = {0};
        packet_write(&framed, &packet);
        assert_true(json_equal(
            message_read(t->arena, cases[i][0], arena_adopt(t->arena, &framed), &t->err), blocks));
        assert_null(message_read(t->arena, cases[i][0],
                                 bytes_first(packet.body, packet.body.size - 1), &t->err));
        expect_error(t, ERROR_INVALID, "cut short");
    }
}

TEST(cache_id_of_eyes_is_the_known_one)
{
    Wearable *eyes = wearable_new(t->arena, WEARABLE_EYES, "");
    Avatar avatar = {.worn[WEARABLE_EYES] = {&(Worn){eyes, NULL}, 1}};
    Uuid id;
    assert_int_equal(cache_id_of(&avatar, SLOT_EYES, &id), CACHE_ID_UNKNOWN);
    assert_int_equal(cache_id_of(&avatar, SLOT_SKIRT, &id), CACHE_ID_NONE);
    eyes->asset_id = filled(t, "11");
    assert_int_equal(cache_id_of(&avatar, SLOT_EYES, &id), CACHE_ID_MADE);
    assert_string_equal(uuid_text(id).text, "c71dc8f4-b089-055e-bec5-ec17eb102e14");
}
