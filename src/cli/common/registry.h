/* Keys and values under HKEY_CURRENT_USER, by path. Those that change it say why they fail. */
#pragma once

#include "base/path.h"

struct value
{
    DWORD type, size;
    union
    {
        BYTE bytes[4096];
        WCHAR text[2048]; /* always ended */
        DWORD number;
    };
};

/* Returns the Windows error, which is ERROR_FILE_NOT_FOUND for a missing key or value. */
DWORD registry_get(const struct path *key, const WCHAR *name, struct value *value);
/* Makes the key if need be. */
bool registry_set(const struct path *key, const WCHAR *name, DWORD type, const void *data,
                  DWORD size);
/* A missing value or key is no failure in these three. */
bool registry_unset(const struct path *key, const WCHAR *name);
bool registry_delete_tree(const struct path *key);
bool registry_delete_if_empty(const struct path *key);
bool registry_has_key(const struct path *key);
/* The name of the key's value of this index; false after the last. */
bool registry_value_name(const struct path *key, DWORD index, struct path *name);
