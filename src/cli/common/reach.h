/* What an install beside a game covers, as far as the files tell. */
#pragma once

#include "cli/common/target.h"

/* Whether nothing in the game's folder imports Direct3D, while a program below it does that has no
 * d3dloss. Such an exe is usually a stub that starts the other. */
bool reach_find_real_game(const struct target *target, struct path *real);
