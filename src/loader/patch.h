/* Writes function pointers into the read-only tables of other modules. */
#pragma once

#include "base/macros.h"

#include <stdbool.h>
#include <windows.h>

/* False if the page cannot be made writable. */
bool patch_slot(const any_function *slot, any_function value);

/* Returns the function that is to replace a named import, or null to leave it. */
typedef any_function (*import_chooser)(const char *name, HMODULE argument);

/* False if an import was chosen and could not be replaced. */
bool patch_imports(HMODULE module, import_chooser choose, HMODULE argument);
