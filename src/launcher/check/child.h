/* A game that runs under our eyes, for check and doctor. Every process that it makes stays ours,
 * and is gone at the end. */
#pragma once

#include "launcher/session/keeper.h"

#include <sys/types.h>

struct child
{
    struct keeper keeper;
    pid_t pid;
    bool has_ended; /* the command's own process */
    bool is_alone;  /* and all the others */
};

/* Returns an exit code; all but CODE_DONE have said why. The game's output goes to our standard
 * error. */
int child_start(struct child *child, char **words, enum request_kind task);
/* Whether the game runs, or still may. */
bool child_is_alive(const struct child *child);
/* As keeper_wait. */
bool child_wait(struct child *child, int timeout_ms, struct session_event *event);
/* Ends the game and the session. If a signal has come, this process then dies of it. */
void child_finish(struct child *child);
