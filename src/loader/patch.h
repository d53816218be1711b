/* Writes function pointers into the read-only tables of other modules. */
#pragma once

#include "base/macros.h"

#include <stdbool.h>
#include <windows.h>

struct patch
{
    const any_function *slot;
    any_function value;
};

/* False if a page cannot be made writable. The slots on other pages are still written. */
bool patch_slots(const struct patch *patches, size_t count);

/* Returns the function that is to replace a named import, or null to leave it. */
typedef any_function (*import_chooser)(const char *name, HMODULE argument);

/* False if an import was chosen and could not be replaced. */
bool patch_imports(HMODULE module, import_chooser choose, HMODULE argument);
