#include "launcher/check/child.h"

#include "launcher/commands.h"
#include "launcher/common/output.h"
#include "launcher/common/process.h"
#include "launcher/start/anticheat.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* For each way of asking. A wineserver stays for three seconds, and then saves the registry. */
#define PATIENCE_MS 6000
#define POLL_MS 10

static _Noreturn void become_game(const struct invocation *invocation, const char *session)
{
    const char *overrides = getenv("WINEDLLOVERRIDES");
    char *quiet;

    setsid();
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (!freopen("/dev/null", "r", stdin) || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
        _exit(EXIT_FAILURE);
    /* A crash is a result, and must not wait for anyone to close the debugger's dialog. */
    if (asprintf(&quiet, "%s;winedbg.exe=", overrides ? overrides : "") >= 0)
        setenv("WINEDLLOVERRIDES", quiet, true);
    _exit(invocation_run(invocation, session, session));
}

int child_start(struct child *child, char **words, enum request_kind task)
{
    struct invocation invocation;

    *child = (struct child){0};
    session_sweep();
    if (!invocation_parse(&invocation, words))
        return CODE_USAGE;
    if (!anticheat_allows(&invocation))
        return task == REQUEST_PLAY ? CODE_USAGE : CODE_FAILED;
    if (!keeper_begin(&child->keeper, &invocation, task))
        return task == REQUEST_PLAY ? CODE_NO_DEVICE : CODE_FAILED;
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    signal(SIGCHLD, SIG_DFL);
    if (!(child->pid = fork()))
        become_game(&invocation, child->keeper.session.folder.text);
    if (child->pid < 0)
    {
        warn_errno("run", words[0]);
        keeper_finish(&child->keeper);
        return CODE_FAILED;
    }
    signal(SIGPIPE, SIG_IGN);
    keeper_catch_signals();
    return CODE_DONE;
}

static void reap(struct child *child)
{
    pid_t pid;

    while ((pid = waitpid(-1, NULL, WNOHANG)) > 0)
        child->has_ended |= pid == child->pid;
    child->is_alone = pid < 0 && errno == ECHILD;
}

bool child_is_alive(const struct child *child)
{
    return child->keeper.state != KEEPER_DONE && !child->is_alone;
}

bool child_wait(struct child *child, int timeout_ms, struct session_event *event)
{
    const bool has_event = keeper_wait(&child->keeper, timeout_ms, event);

    if (!has_event)
        reap(child);
    return has_event;
}

/* As each dies, its children become ours. */
static void signal_children(int number)
{
    DIR *listing = opendir("/proc");
    const struct dirent *entry;

    while ((entry = folder_next(listing)))
    {
        const pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);

        if (pid > 0 && process_status(pid).parent == getpid())
            kill(pid, number);
    }
    folder_close(listing);
}

/* A signal of 0 only waits. */
static void clear_away(struct child *child, int number)
{
    const int64_t deadline = clock_ms() + PATIENCE_MS;

    for (reap(child); !child->is_alone && clock_ms() < deadline; reap(child))
    {
        if (number)
            signal_children(number);
        usleep(POLL_MS * 1000);
    }
}

static void end_game(struct child *child)
{
    struct keeper *keeper = &child->keeper;
    const int64_t deadline = clock_ms() + PATIENCE_MS;

    if (keeper->end.kind == EVENT_END ||
        !session_send(&keeper->session, &(struct session_request){.kind = REQUEST_KILL}))
        return;
    keeper->state = KEEPER_SERVING;
    keeper->signal = 0;
    while (child_is_alive(child) && clock_ms() < deadline)
        child_wait(child, POLL_MS, NULL);
}

void child_finish(struct child *child)
{
    const int number = child->keeper.signal;
    sigset_t set;

    end_game(child);
    keeper_finish(&child->keeper);
    if (child->keeper.end.is_shared)
    {
        /* The wineserver may be ours, but another program now lives on it. */
        for (const int64_t deadline = clock_ms() + PATIENCE_MS;
             !child->has_ended && clock_ms() < deadline; reap(child))
            usleep(POLL_MS * 1000);
        if (!child->has_ended)
            kill(-child->pid, SIGKILL);
    }
    else
    {
        if (child->keeper.end.kind == EVENT_END)
            clear_away(child, 0);
        clear_away(child, SIGTERM);
        clear_away(child, SIGKILL);
    }
    if (!number)
        return;
    sigemptyset(&set);
    sigprocmask(SIG_SETMASK, &set, NULL);
    raise(number);
    exit(128 + number);
}
