#include "bake/output.h"

#include <string.h>

const OutputInfo *output_info(Output output)
{
    static const OutputInfo outputs[OUTPUT_COUNT] = {
        [OUTPUT_J2C] = {"j2c", ".j2c", "image/x-j2c"},
        [OUTPUT_PNG] = {"png", ".png", "image/png"},
        [OUTPUT_MASK_PNG] = {"mask_png", ".mask.png", "image/png"},
    };
    return &outputs[output];
}

bool output_parse_format(const char *name, unsigned *outputs, Error *err)
{
    bool png = strcmp(name, "png") == 0;
    if (!png && strcmp(name, "j2c") != 0)
        return FAIL(err, ERROR_INVALID, "\"%.40s\" is neither png nor j2c", name);
    *outputs |= png ? WANT_PNG : WANT_J2C;
    return true;
}
