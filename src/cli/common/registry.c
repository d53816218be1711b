#include "cli/common/registry.h"

#include "cli/common/output.h"

static bool check(LSTATUS status, const struct path *key)
{
    return !status || status == ERROR_FILE_NOT_FOUND ||
           fail_to("change the registry key", key->text, (DWORD)status);
}

static HKEY open_to_read(const struct path *key)
{
    HKEY handle;

    return RegOpenKeyExW(HKEY_CURRENT_USER, key->text, 0, KEY_READ, &handle) ? NULL : handle;
}

DWORD registry_get(const struct path *key, const WCHAR *name, struct value *value)
{
    HKEY handle = open_to_read(key);
    LSTATUS status;

    *value = (struct value){.size = sizeof(value->bytes) - 2 * sizeof(WCHAR)};
    if (!handle)
        return ERROR_FILE_NOT_FOUND;
    status = RegQueryValueExW(handle, name, NULL, &value->type, value->bytes, &value->size);
    RegCloseKey(handle);
    return (DWORD)status;
}

bool registry_set(const struct path *key, const WCHAR *name, DWORD type, const void *data,
                  DWORD size)
{
    return check(RegSetKeyValueW(HKEY_CURRENT_USER, key->text, name, type, data, size), key);
}

bool registry_unset(const struct path *key, const WCHAR *name)
{
    return check(RegDeleteKeyValueW(HKEY_CURRENT_USER, key->text, name), key);
}

bool registry_delete_tree(const struct path *key)
{
    return check(RegDeleteTreeW(HKEY_CURRENT_USER, key->text), key);
}

bool registry_delete_if_empty(const struct path *key)
{
    HKEY handle = open_to_read(key);
    DWORD keys = 1, values = 1;

    if (!handle)
        return true;
    RegQueryInfoKeyW(handle, NULL, NULL, NULL, &keys, NULL, NULL, &values, NULL, NULL, NULL, NULL);
    RegCloseKey(handle);
    return keys || values || check(RegDeleteKeyW(HKEY_CURRENT_USER, key->text), key);
}

bool registry_has_key(const struct path *key)
{
    HKEY handle = open_to_read(key);

    if (handle)
        RegCloseKey(handle);
    return handle != NULL;
}

bool registry_value_name(const struct path *key, DWORD index, struct path *name)
{
    HKEY handle = open_to_read(key);
    DWORD length = PATH_CAPACITY;
    LSTATUS status;

    if (!handle)
        return false;
    status = RegEnumValueW(handle, index, name->text, &length, NULL, NULL, NULL, NULL);
    RegCloseKey(handle);
    return !status;
}
