/* What /proc says of other processes. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

struct process_status
{
    pid_t parent;    /* 0 if there is no such process */
    bool is_running; /* one that has ended is not, although nobody has waited for it yet */
};

struct process_status process_status(pid_t pid);
/* Whether any has this text in its command line. */
bool process_any_names(const char *text);
