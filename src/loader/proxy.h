/* A proxy, such as ReShade, passes its calls on to the system's DLL. If that is a front of ours,
 * they would come back to the proxy for ever. These are the two ways to break that loop. */
#pragma once

#include <windows.h>

/* Ties a front that the program itself does not use straight to the original. */
void proxy_bypass_front(HMODULE front, HMODULE original);

/* Gives the module that a proxy is to get for one that it has loaded. */
typedef HMODULE (*module_filter)(HMODULE module);

/* For a front that is the program's way in, and so cannot be tied: passes every module that the
 * proxy loads through "filter", which is the same for all proxies. */
void proxy_filter_loads(HMODULE proxy, module_filter filter);
