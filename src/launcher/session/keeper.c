#include "launcher/session/keeper.h"

#include "launcher/common/output.h"
#include "launcher/session/loan.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

static int signals = -1;

/* The package may lie in /usr, which Steam's container does not see. */
static bool bring(const struct session *session, const char *from, const char *to)
{
    const struct file_name copy = name_file("%s/%s", session->folder.text, to);

    return folder_create(folder_of(copy.text).text) &&
           file_copy(name_file("%s/%s", package_folder().text, from).text, copy.text);
}

static bool furnish(struct keeper *keeper, const struct invocation *invocation)
{
    const struct session *session = &keeper->session;
    const struct file_name events = name_file("%s/" EVENTS_NAME, session->folder.text);

    if (!bring(session, invocation_is_32_bit(invocation) ? "x32/" RUNNER_NAME : "x64/" RUNNER_NAME,
               RUNNER_NAME))
        return false;
    if (keeper->task == REQUEST_DIAGNOSE &&
        !(bring(session, "x64/d3dloss.exe", "x64/d3dloss.exe") &&
          bring(session, "x32/d3dloss.exe", "x32/d3dloss.exe")))
        return false;
    return (keeper->events = open(events.text, O_RDONLY | O_NONBLOCK | O_CLOEXEC)) >= 0 ||
           warn_errno("open", events.text);
}

bool keeper_begin(struct keeper *keeper, const struct invocation *invocation,
                  enum request_kind task)
{
    const char *root = invocation_variable(invocation, "STEAM_COMPAT_INSTALL_PATH");
    struct session_info *info = &keeper->session.info;

    /* Proton writes its own DLLs over ours at each start, before Wine could put older ones back. */
    *keeper = (struct keeper){
        .task = task, .ends_at_boot = invocation->launcher == LAUNCHER_WINE, .hold = -1};
    snprintf(info->app_id, sizeof(info->app_id), "%s",
             invocation->app_id ? invocation->app_id : "");
    snprintf(info->name, sizeof(info->name), "%s", last_component(invocation->program));
    snprintf(info->title, sizeof(info->title), "%s", root ? last_component(root) : "");
    if (session_create(&keeper->session) && furnish(keeper, invocation))
        return true;
    folder_remove(keeper->session.folder.text);
    return false;
}

void keeper_catch_signals(void)
{
    sigset_t set;

    sigemptyset(&set);
    sigaddset(&set, SIGINT);
    sigaddset(&set, SIGTERM);
    sigaddset(&set, SIGHUP);
    if ((signals = signalfd(-1, &set, SFD_CLOEXEC)) >= 0)
        sigprocmask(SIG_BLOCK, &set, NULL);
}

static void begin_loan(struct keeper *keeper, struct session_event *ready)
{
    ready->windows_folder[sizeof(ready->windows_folder) - 1] = 0;
    if (!realpath(ready->windows_folder, keeper->windows.text))
        warn_errno("find", ready->windows_folder);
    else if (session_note_loan(&keeper->session, keeper->windows.text))
        keeper->hold = loan_begin(ready, keeper->windows.text, keeper->ends_at_boot);
    if (keeper->hold < 0)
        warn("It runs without d3dloss.");
    keeper->state = KEEPER_SERVING;
    session_send(&keeper->session, &(struct session_request){.kind = keeper->task});
}

bool keeper_wait(struct keeper *keeper, int timeout_ms, struct session_event *event)
{
    struct pollfd sources[] = {{keeper->events, POLLIN, 0}, {signals, POLLIN, 0}};
    struct signalfd_siginfo signal;
    struct session_event next;

    if (keeper->state == KEEPER_DONE || poll(sources, ARRAY_SIZE(sources), timeout_ms) <= 0)
        return false;
    if (sources[1].revents && read(signals, &signal, sizeof(signal)) == sizeof(signal))
        keeper->signal = (int)signal.ssi_signo;
    /* The FIFO shows its end only once a writer has come and gone. */
    if (keeper->signal || read(keeper->events, &next, sizeof(next)) != sizeof(next))
    {
        keeper->state = KEEPER_DONE;
        return false;
    }
    if (next.kind == EVENT_READY && keeper->state == KEEPER_WAITING)
    {
        begin_loan(keeper, &next);
    }
    else if (next.kind == EVENT_END)
    {
        keeper->end = next;
        keeper->state = KEEPER_DONE;
    }
    if (event)
        *event = next;
    return true;
}

bool keeper_has_loan(const struct keeper *keeper)
{
    return keeper->hold >= 0;
}

void keeper_finish(struct keeper *keeper)
{
    const struct file_name requests = name_file("%s/" REQUESTS_NAME, keeper->session.folder.text);
    const int fifo = open(requests.text, O_RDWR | O_NONBLOCK | O_CLOEXEC);
    const struct session_request leave = {.kind = REQUEST_LEAVE};

    if (keeper->hold >= 0)
        close(keeper->hold);
    /* The runner goes last, so that all is done when the command returns. */
    if (keeper->hold < 0 || loan_end(keeper->windows.text) != LOAN_STUCK)
        folder_remove(keeper->session.folder.text);
    if (fifo < 0)
        return;
    if (write(fifo, &leave, sizeof(leave)) < 0)
        warn_errno("write to", requests.text);
    close(fifo);
}
