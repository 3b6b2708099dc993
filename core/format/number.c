#include "core/format/number.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SPACE " \t\n"

static bool is_blank(const char *text)
{
    return text[strspn(text, SPACE)] == '\0';
}

bool number_parse_int(const char *text, int low, int high, int *value, Error *err)
{
    char *end;
    errno = 0;
    long long parsed = strtoll(text, &end, 10);
    if (end == text || !is_blank(end))
        return FAIL(err, ERROR_INVALID, "\"%.40s\" is not a whole number", text);
    if (errno == ERANGE || parsed < low || parsed > high)
        return FAIL(err, ERROR_INVALID, "%.40s is not between %d and %d", text, low, high);
    *value = (int)parsed;
    return true;
}

/* Returns the end of the number, or NULL. Unlike strtof() it takes no hexadecimal, nan or inf. */
static const char *scan_float(const char *text, float *value)
{
    char *end;
    text += strspn(text, SPACE);
    *value = strtof(text, &end);
    bool decimal = end > text && (size_t)(end - text) <= strspn(text, "+-.0123456789eE");
    return decimal && isfinite(*value) ? end : NULL;
}

static const char *comma_hint(const char *text)
{
    return text && strchr(text, ',') ? " (write a decimal point, not a comma)" : "";
}

bool number_parse_float(const char *text, float *value, Error *err)
{
    const char *end = scan_float(text, value);
    if (!end || !is_blank(end))
        return FAIL(err, ERROR_INVALID, "\"%.40s\" is not a number%s", text, comma_hint(text));
    return true;
}

bool number_parse_floats(const char *text, const char *separators, float *values, size_t count,
                         Error *err)
{
    const char *next = text;
    for (size_t i = 0; next && i < count; i++) {
        size_t gap = strspn(next, separators);
        next = i == 0 || gap > 0 ? scan_float(next + gap, &values[i]) : NULL;
    }
    if (!next || !is_blank(next))
        return FAIL(err, ERROR_INVALID, "\"%.80s\" is not %zu numbers%s", text, count,
                    strchr(separators, ',') ? "" : comma_hint(text));
    return true;
}

NumberText number_text(float value)
{
    NumberText out;
    for (int decimals = 0; decimals <= FLT_DECIMAL_DIG; decimals++) {
        snprintf(out.text, sizeof out.text, "%.*f", decimals, (double)value);
        if (strtof(out.text, NULL) == value)
            return out;
    }
    snprintf(out.text, sizeof out.text, "%.*g", FLT_DECIMAL_DIG, (double)value);
    return out;
}
