/* What d3dloss.exe and the Linux command say alike. */
#pragma once

#include "base/text.h"
#include "control/protocol.h"

#include <stdbool.h>

#define CONTROL_LINE_SIZE 512
#define UNPLUG_TAKES_NO_REASON "--unplug gives the reason \"removed\", and takes no other."
#define NOT_UNPLUGGED                                                                         \
    "Not every adapter was unplugged: that needs a Vulkan backend, and d3dloss.dll 0.2.0 or " \
    "later."

/* Gives an order that names no reason the default one. False if its reason does not go with it. */
bool control_settle_reason(struct control_order *order);
void control_describe(struct text *line, const struct control_device *device);
