/* A command that starts a Windows program: what it means, and how it changes for d3dloss. */
#pragma once

#include "launcher/common/files.h"

enum launcher
{
    LAUNCHER_PROTON,
    LAUNCHER_UMU,
    LAUNCHER_WINE,
};

struct invocation
{
    char **words;
    enum launcher launcher;
    size_t target;       /* the word that names what Wine is to start */
    const char *program; /* that word, or the game's exe among the arguments of a "start" */
    const char *app_id;  /* or null */
};

/* Says why it fails. */
bool invocation_parse(struct invocation *invocation, char **words);
/* The variable as the launcher will find it, after any "env" among the words; or null. */
const char *invocation_variable(const struct invocation *invocation, const char *name);
/* As far as it can be told before the start. */
struct file_name invocation_prefix(const struct invocation *invocation);
bool invocation_is_32_bit(const struct invocation *invocation);

/* These two replace this process. They return only on failure, with a shell's exit code. */
int invocation_run_bare(char **words);
int invocation_run(const struct invocation *invocation, const char *session, const char *reports);
