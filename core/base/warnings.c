#include "core/base/warnings.h"

#include <string.h>

void warnings_add(Warnings *warnings, const char *code, const char *format, ...)
{
    Buffer detail = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&detail, format, arguments);
    va_end(arguments);
    *ARENA_APPEND(warnings->arena, warnings->items, warnings->count) =
        (Warning){code, (const char *)arena_adopt(warnings->arena, &detail).data};
}

void warnings_name_item(Warnings *warnings, const char *item)
{
    warnings->items[warnings->count - 1].item = item ? arena_string(warnings->arena, item) : NULL;
}

void warnings_add_once(Warnings *warnings, const char *code, const char *detail)
{
    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->items[i].detail, detail) == 0)
            return;
    warnings_add(warnings, code, "%s", detail);
}

void warnings_add_all(Warnings *warnings, const Warnings *more)
{
    for (size_t i = 0; i < more->count; i++)
        warnings_add(warnings, more->items[i].code, "%s", more->items[i].detail);
}
