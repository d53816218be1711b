/* All the code of a front, other than its jumps. */
#include "loader/layout.h"

#include <windows.h>

BOOL WINAPI front_main(HMODULE module, DWORD reason, void *is_static) __asm__("front_main");

/* The function is looked up, because a game may bring an older d3dloss.dll that lacks it. */
BOOL WINAPI front_main(HMODULE module, DWORD reason, void *is_static)
{
    const FARPROC attach =
        reason == DLL_PROCESS_ATTACH
            ? GetProcAddress(GetModuleHandleW(CORE_DLL_NAME), "d3dloss_attach_front")
            : NULL;

    if (attach)
        ((void(WINAPI *)(HMODULE))(void (*)(void))attach)(module);
    return TRUE;
}
