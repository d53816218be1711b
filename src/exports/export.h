/* Where each export leads. */
#pragma once

#include "exports/table.h"
#include "loader/next.h"

#include <stdatomic.h>
#include <stdbool.h>

struct export
{
    enum dll dll;
    const char *name;
    _Atomic any_function next;
    atomic_bool is_resolved;
};

#define DECLARE_EXPORT(name, bytes, ordinal) extern struct export export_##name;
D3D11_EXPORTS(DECLARE_EXPORT, DECLARE_EXPORT)
D3D12_EXPORTS(DECLARE_EXPORT, DECLARE_EXPORT)
DXGI_EXPORTS(DECLARE_EXPORT, DECLARE_EXPORT)

/* The next DLL's function, or null if it has none. */
any_function export_resolve(struct export *export);
/* False on Windows and with D3DLOSS_DISABLE=1: every call is passed on, and nothing is patched. */
bool is_active(void);
