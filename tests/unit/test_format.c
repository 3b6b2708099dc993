#include <math.h>
#include <string.h>

#include "core/format/json.h"
#include "core/format/llsd.h"
#include "core/format/number.h"
#include "core/format/text.h"
#include "core/format/xml.h"
#include "tests/unit/suite.h"

TEST(text_comes_out_the_same_from_every_encoding)
{
    static const char *const forms[] = {
        "41 c3a9 e282ac 0a 42",     "efbbbf 41 c3a9 e282ac 0d0a 42 00",
        "41 e9 80 0d 42 1a",        "fffe 4100 e900 ac20 0d00 0a00 4200",
        "0041 00e9 20ac 000a 0042", "fffe0000 41000000 e9000000 ac200000 0a000000 42000000",
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        assert_string_equal(text_decode(t->arena, from_hex(t, forms[i]), &t->err),
                            "A\u00e9\u20ac\nB");
    assert_string_equal(text_decode(t->arena, from_hex(t, "feff d83d de00"), &t->err),
                        "\U0001f600");
}

TEST(text_with_a_nul_inside_is_refused_by_line)
{
    assert_null(text_decode(t->arena, BYTES_LITERAL("ab\ncd\0ef"), &t->err));
    expect_error(t, ERROR_INVALID, "line 2");
}

TEST(numbers_are_plain_decimals_only)
{
    float value;
    assert_true(number_parse_float(" -.5 ", &value, &t->err));
    assert_true(value == -0.5F);
    static const char *const bad[] = {"", "nan", "inf", "0x10", "1e99", "1.5x", "1 2"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_false(number_parse_float(bad[i], &value, &t->err));
        expect_error(t, ERROR_INVALID, "not a number");
    }
    assert_false(number_parse_float("0,5", &value, &t->err));
    expect_error(t, ERROR_INVALID, "decimal point");
    float three[3];
    assert_false(number_parse_floats("0,5 1 2", " ", three, 3, &t->err));
    expect_error(t, ERROR_INVALID, "decimal point");
}

TEST(every_float_survives_being_written)
{
    assert_string_equal(number_text(0.45F).text, "0.45");
    for (int i = 0; i < 5000; i++) {
        float value;
        float back;
        memcpy(&value, random_bytes(t, sizeof value), sizeof value);
        if (isfinite(value))
            REQUIRE(number_parse_float(number_text(value).text, &back, &t->err) && back == value);
    }
}

static const XmlNode *parse_xml(Fixture *t, const char *text)
{
    return xml_parse(t->arena, bytes_of_string(text), "a", &t->err);
}

TEST(xml_ignores_its_declaration_and_keeps_line_numbers)
{
    const XmlNode *root =
        parse_xml(t, "\n<?xml version='1.0' encoding='utf-16'\n standalone='true'?>\n"
                     "<a n='&amp;\xe9&#65;'><b>x&lt;<![CDATA[<y>]]></b></a>");
    REQUIRE(root);
    assert_int_equal(root->line, 4);
    assert_string_equal(xml_attribute(root, "n"), "&\u00e9A");
    assert_string_equal(root->children->text, "x<<y>");
}

TEST(xml_refuses_entities)
{
    assert_null(parse_xml(t, "<!DOCTYPE a [<!ENTITY e 'x'>]><a n='&e;'/>"));
    expect_error(t, ERROR_INVALID, "DOCTYPE");
    assert_null(parse_xml(t, "<!DOCTYPE a SYSTEM 'local.dtd'><a/>"));
    expect_error(t, ERROR_INVALID, "DOCTYPE");
    assert_null(parse_xml(t, "<a>&e;</a>"));
    expect_error(t, ERROR_INVALID, "line 1");
    assert_non_null(parse_xml(t, "<!DOCTYPE a><a/>"));
}

TEST(xml_escaping_round_trips)
{
    const char *name = "<a & \"b\" '\u00e9\U0001f600'\t>";
    Buffer text = {0};
    buffer_add_string(&text, "<a n=\"");
    xml_escape(&text, name);
    buffer_add_string(&text, "\"/>");
    const XmlNode *root = xml_parse(t->arena, arena_adopt(t->arena, &text), "a", &t->err);
    REQUIRE(root);
    assert_string_equal(xml_attribute(root, "n"), name);
}

TEST(llsd_xml_round_trips)
{
    const char *text =
        "<llsd><map><key>a</key><array><integer/><real>1.5</real><boolean>1</boolean>"
        "<odd/><string>&lt;</string></array><key>b</key><binary>QQ ==</binary></map></llsd>";
    const json_t *expected =
        json_parse(t->arena, BYTES_LITERAL("{\"a\":[0,1.5,true,null,\"<\"],\"b\":\"A\"}"), &t->err);
    assert_true(json_equal(llsd_parse_xml(t->arena, bytes_of_string(text), &t->err), expected));
}
