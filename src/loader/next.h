/* Finds the DLL that each of our fronts stands before. */
#pragma once

#include "base/macros.h"

enum dll
{
    DLL_dxgi,
    DLL_d3d11,
    DLL_d3d12,
};

/* The next DLL's export of this name, or null. It loads that DLL on first use. */
any_function next_export(enum dll dll, const char *name);
