/* The ways in that are no export of a front's: other modules' imports, which we replace. */
#pragma once

#include <stdbool.h>

/* Replaces them in the modules that are loaded, and in later ones. Call it under the loader's lock.
 * It may be called again, and warns of failures only once the settings have been read. */
void imports_replace(bool has_settings);
