/* Our four DLLs, and where this program's copies of them are. */
#pragma once

#include "base/path.h"
#include "loader/layout.h"

#include <stdint.h>

#ifdef _WIN64
#define OWN_MACHINE IMAGE_FILE_MACHINE_AMD64
#else
#define OWN_MACHINE IMAGE_FILE_MACHINE_I386
#endif

extern const WCHAR *const dll_files[OUR_DLL_COUNT];
/* Without ".dll", as Wine's overrides have them. */
extern const WCHAR *const dll_modules[OUR_DLL_COUNT];

/* This program's folder, or for the other architecture its sibling, x64 or x32. */
bool dlls_find_folder(uint16_t machine, struct path *folder);
/* Whether all four are there, and are what their names say. If not, it says why. */
bool dlls_check(const struct path *folder, uint16_t machine);
