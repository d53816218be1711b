/* "d3dloss COMMAND". This process becomes the command, so that signals, the terminal and the exit
 * code are the game's. A keeper stays behind for as long as the game runs. */
#include "launcher/commands.h"
#include "launcher/common/output.h"
#include "launcher/common/process.h"
#include "launcher/reports/store.h"
#include "launcher/session/keeper.h"
#include "launcher/start/anticheat.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* A wrapper may start the launcher in the background, and end. */
#define GRACE_MS 15000
#define LOOK_MS 100

/* The runner may still come while the command runs, or any process has it on its command line. */
static bool await_runner(struct keeper *keeper, pid_t command)
{
    while (keeper->state == KEEPER_WAITING && process_status(command).is_running)
        keeper_wait(keeper, LOOK_MS, NULL);
    if (keeper->state != KEEPER_WAITING)
        return true;
    /* Whoever reads the command's output is waiting for its end. */
    dup2(STDOUT_FILENO, STDERR_FILENO);
    do
        keeper_wait(keeper, GRACE_MS, NULL);
    while (keeper->state == KEEPER_WAITING &&
           process_any_names(last_component(keeper->session.folder.text)));
    return keeper->state != KEEPER_WAITING;
}

static _Noreturn void keep(struct keeper *keeper, pid_t command, const char *reports, bool is_ours)
{
    const time_t start = time(NULL);

    setsid();
    signal(SIGPIPE, SIG_IGN);
    keeper_catch_signals();
    if (!freopen("/dev/null", "r", stdin) || !freopen("/dev/null", "w", stdout) || chdir("/"))
        warn_errno("detach from", "the terminal");
    if (await_runner(keeper, command))
    {
        while (keeper->state == KEEPER_SERVING)
            keeper_wait(keeper, -1, NULL);
        store_point_to_loss(reports, is_ours ? 0 : start, keeper->session.info.name);
    }
    store_prune();
    keeper_finish(keeper);
    _exit(EXIT_SUCCESS);
}

/* The keeper is no child of the command's, which may wait for all of those. */
static bool start_keeper(struct keeper *keeper, const char *reports, bool is_ours)
{
    const pid_t command = getpid(), middle = fork();
    int status = 0;

    if (!middle)
    {
        const pid_t last = fork();

        if (!last)
            keep(keeper, command, reports, is_ours);
        _exit(last < 0);
    }
    if (middle > 0)
        waitpid(middle, &status, 0);
    return (middle > 0 && !status) ||
           warn("Cannot start a process: the system is out of resources.");
}

int command_play(char **words)
{
    struct invocation invocation;
    struct file_name reports;
    struct keeper keeper;

    session_sweep();
    if (invocation_parse(&invocation, words) && anticheat_allows(&invocation) &&
        keeper_begin(&keeper, &invocation, REQUEST_PLAY))
    {
        const char *own = invocation_variable(&invocation, "D3DLOSS_LOG_PATH");
        const bool is_ours = !own || !*own;

        reports = is_ours ? store_folder_for(last_component(keeper.session.folder.text))
                          : store_expand(own);
        if (start_keeper(&keeper, reports.text, is_ours))
            return invocation_run(&invocation, keeper.session.folder.text, reports.text);
        keeper_finish(&keeper);
    }
    warn("It runs without d3dloss.");
    return invocation_run_bare(words);
}
