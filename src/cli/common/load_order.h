/* Which override Wine applies to a DLL, and where that is set. */
#pragma once

#include "cli/common/dlls.h"

enum load_order
{
    ORDER_UNSET,
    ORDER_DISABLED,
    ORDER_NATIVE,
    ORDER_NATIVE_FIRST,
    ORDER_BUILTIN,
    ORDER_BUILTIN_FIRST,
};

struct override
{
    enum load_order order;
    bool is_in_environment;
    struct path key;  /* if it is not */
    struct path name; /* as in "dxgi", "*dxgi" or a path */
};

/* The registry key with the overrides of a game, or for null of the prefix. */
struct path load_order_key(const WCHAR *game);
/* For the DLL of this name in this folder. */
struct override load_order_find(const WCHAR *game, const struct path *folder, enum our_dll dll);
/* For the system's DLL, as it would be without what the Linux command has added. */
enum load_order load_order_when_bare(const WCHAR *game, enum our_dll dll);
/* The registry's alone, under this very name. */
enum load_order load_order_in_registry(const WCHAR *game, const WCHAR *name);
const char *load_order_name(enum load_order order);
