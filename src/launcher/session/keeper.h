/* The Linux side of a session: it makes the loan when the runner is ready, and ends it after. */
#pragma once

#include "launcher/session/session.h"
#include "launcher/start/invocation.h"

enum keeper_state
{
    KEEPER_WAITING, /* for the runner */
    KEEPER_SERVING,
    KEEPER_DONE, /* the game has ended, or a signal has come */
};

struct keeper
{
    struct session session;
    enum keeper_state state;
    int signal;               /* that made it stop, or 0 */
    struct session_event end; /* zeroes if the runner was killed */

    /* The rest is keeper.c's own. */
    enum request_kind task;
    bool ends_at_boot;
    int events, hold;
    struct file_name windows;
};

/* "task" is REQUEST_PLAY or REQUEST_DIAGNOSE. Says why it fails. */
bool keeper_begin(struct keeper *keeper, const struct invocation *invocation,
                  enum request_kind task);
/* From now on SIGINT, SIGTERM and SIGHUP are taken by keeper_wait. */
void keeper_catch_signals(void);
/* Handles at most one event, and returns whether there was one. -1 waits for ever. "event" may be
 * null. */
bool keeper_wait(struct keeper *keeper, int timeout_ms, struct session_event *event);
bool keeper_has_loan(const struct keeper *keeper);
/* Ends the loan, lets the runner go and removes the session. */
void keeper_finish(struct keeper *keeper);
