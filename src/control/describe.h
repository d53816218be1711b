/* The line that both "list" commands print for a device. */
#pragma once

#include "base/text.h"
#include "control/protocol.h"

#define CONTROL_LINE_SIZE 512

void control_describe(struct text *line, const struct control_device *device);
