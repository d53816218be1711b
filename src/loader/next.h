/* Finds the DLL that each of our fronts stands before. */
#pragma once

#include "base/macros.h"

#include <windows.h>

enum dll
{
    DLL_dxgi,
    DLL_d3d11,
    DLL_d3d12,
};

/* The next DLL's export of this name, or null. It loads that DLL on first use. */
any_function next_export(enum dll dll, const char *name);
/* Loads the DLLs that a front beside a game has taken the place of, as they would have been by now.
 * A mod may do its work in its DllMain. So does a front that is on loan, since the loan may end
 * before the first call. */
void next_preload(HMODULE front);
