#include "core/character/reader.h"

#include <string.h>

#include "core/format/number.h"

const char *reader_string(Reader *reader, const XmlNode *node, const char *name)
{
    const char *text = xml_attribute(node, name);
    return text ? arena_string(reader->arena, text) : "";
}

bool reader_colour(const XmlNode *node, const char *name, Colour *colour, Error *err)
{
    const char *text = xml_attribute(node, name);
    if (!text)
        return true;
    if (!number_parse_floats(text, ", ", colour->rgba, COUNT_OF(colour->rgba), err))
        return xml_blame(node, name, err);
    /* Dividing by 255 would differ in the last bit, and a layer's colour is later truncated. */
    for (size_t c = 0; c < COUNT_OF(colour->rgba); c++)
        colour->rgba[c] = CLAMP(colour->rgba[c], 0.0F, 255.0F) * (1.0F / 255.0F);
    return true;
}

bool reader_image(Reader *reader, const XmlNode *node, const char *name, const StaticImage **image,
                  Error *err)
{
    Definition *definition = reader->definition;
    const char *file = xml_attribute(node, name);
    if (!file || !*file)
        return true;
    if (strchr(file, '/')) {
        error_set(err, ERROR_INVALID, "\"%.80s\" is not in the character's own folder", file);
        return xml_blame(node, name, err);
    }
    for (size_t i = 0; i < definition->image_count; i++) {
        if (strcmp(definition->images[i]->name, file) == 0) {
            *image = definition->images[i];
            return true;
        }
    }
    StaticImage *added = ARENA_NEW(reader->arena, StaticImage);
    added->name = arena_string(reader->arena, file);
    *image = *ARENA_APPEND(reader->arena, definition->images, definition->image_count) = added;
    return true;
}
