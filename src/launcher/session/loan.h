/* Lends our DLLs to a prefix's system folders, for as long as any of our games runs there.
 *
 * This is done from Linux, which can put back a symbolic link and replace a DLL that is in use. The
 * result is laid out as an install is, since a game may bring a d3dloss.dll of release 0.1.0. Each
 * file that changes is first linked into the loan's folder, so the loan can be ended from any point
 * at which it was interrupted. */
#pragma once

#include "runner/protocol.h"

#include <stdbool.h>

enum loan_end
{
    LOAN_ABSENT,
    LOAN_IN_USE,
    LOAN_ENDED,
    LOAN_STUCK, /* it has said why */
};

/* Returns a descriptor that keeps the loan in use, or -1, having said why. With "ends_at_boot", a
 * Wine that starts after a power cut puts the DLLs back itself. */
int loan_begin(const struct session_event *ready, const char *windows_folder, bool ends_at_boot);
/* Close the descriptor first. */
enum loan_end loan_end(const char *windows_folder);
