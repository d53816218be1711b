/* The runner's side of protocol.h. */
#pragma once

#include "base/path.h"
#include "runner/protocol.h"

/* Also starts the thread that serves requests. A failure sets the last error. */
bool channel_open(const struct path *session);
void channel_send(const struct session_event *event);
/* Sends the event, and returns the kind of the answer, or "fallback" if none comes. */
enum request_kind channel_exchange(const struct session_event *event, enum request_kind fallback);
