/* Reads a report, any field of which may be missing or of another type. */
#pragma once

#include <jansson.h>

static inline const char *field_or(const json_t *object, const char *name, const char *fallback)
{
    const char *value = json_string_value(json_object_get(object, name));

    return value ? value : fallback;
}

static inline const char *field(const json_t *object, const char *name)
{
    return field_or(object, name, "unknown");
}

static inline json_int_t number(const json_t *object, const char *name)
{
    return json_integer_value(json_object_get(object, name));
}
