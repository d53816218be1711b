#pragma once

#include <stdbool.h>

/* Shows a desktop notification, where there is notify-send. */
void notify_of_loss(const char *game, bool has_own_folder);
