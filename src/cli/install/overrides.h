/* Sets Wine's DLL overrides, and puts back what they were.
 *
 * The backup is in the registry too. Wine saves that as a whole, some time after a change, so no
 * crash can part the two; and a game's folder may be used from several prefixes. */
#pragma once

#include "cli/common/target.h"

/* Whether the backup, if there is one, is in a format that we know. If not, it says so. */
bool overrides_check(void);
bool overrides_are_set(const struct target *target);
bool overrides_set(const struct target *target);
/* Call when the target's folder no longer lists the game. */
bool overrides_restore(const struct target *target);
