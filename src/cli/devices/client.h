/* Our side of control/protocol.h. */
#pragma once

#include "control/protocol.h"
#include "core/reason.h"

#include <windows.h>

enum answer
{
    ANSWER_GIVEN,
    ANSWER_NO_DEVICE, /* or no such process, or d3dloss is not in it */
    ANSWER_WITHDRAWN, /* it did not look in time, and never will */
    ANSWER_OVERDUE,   /* it took the request and has not finished */
};

/* The strings in the reply are ended. */
enum answer client_ask(DWORD pid, const struct control_order *order, struct control_block *reply);
