/* Anti-cheat systems may take our DLLs for cheating. */
#pragma once

#include "launcher/start/invocation.h"

/* False, having said why, if one lies around the game and the user has not allowed it. */
bool anticheat_allows(const struct invocation *invocation);
