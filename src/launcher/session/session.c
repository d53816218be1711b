#include "launcher/session/session.h"

#include "launcher/common/output.h"
#include "launcher/session/loan.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define INFO_NAME "info"
/* A symbolic link to the Windows folder that has the loan. Every release must know this name. */
#define LOAN_LINK_NAME "loan"
/* The runner gives each of the game's processes five seconds. */
#define PATIENCE_MS 20000
#define POLL_US 2000

static struct file_name entry(const struct session *session, const char *name)
{
    return name_file("%s/%s", session->folder.text, name);
}

static bool make_fifo(const struct session *session, const char *name)
{
    const struct file_name path = entry(session, name);

    return !mkfifo(path.text, 0600) || warn_errno("create", path.text);
}

bool session_create(struct session *session)
{
    const struct file_name all = state_folder("sessions");
    const time_t now = time(NULL);
    char stamp[32];
    bool is_made;
    int guard;

    if (!folder_create(all.text))
        return false;
    strftime(stamp, sizeof(stamp), "%Y%m%d-%H%M%S", gmtime(&now));
    session->folder = name_file("%s/%s-XXXXXX", all.text, stamp);
    session->info.protocol = SESSION_PROTOCOL;
    /* Keeps a sweep away until the folder is locked. */
    if ((guard = folder_lock(all.text, LOCK_SH)) < 0)
        return warn_errno("lock", all.text);
    is_made = (mkdtemp(session->folder.text) && folder_lock(session->folder.text, LOCK_EX) >= 0) ||
              warn_errno("create a folder in", all.text);
    close(guard);
    return is_made && make_fifo(session, EVENTS_NAME) && make_fifo(session, REQUESTS_NAME) &&
           file_write(entry(session, INFO_NAME).text, &session->info, sizeof(session->info));
}

bool session_note_loan(const struct session *session, const char *windows_folder)
{
    const struct file_name link = entry(session, LOAN_LINK_NAME);

    if (symlink(windows_folder, link.text))
        return warn_errno("create", link.text);
    file_flush(session->folder.text);
    return true;
}

static bool is_dead(const struct session *session)
{
    const int lock = folder_lock(session->folder.text, LOCK_SH | LOCK_NB);

    return lock >= 0 && !close(lock);
}

DIR *session_list(void)
{
    return opendir(state_folder("sessions").text);
}

static bool next_folder(DIR *listing, struct session *session)
{
    const struct dirent *found = folder_next(listing);

    if (found)
        session->folder = name_file("%s/%s", state_folder("sessions").text, found->d_name);
    return found;
}

unsigned int session_sweep(void)
{
    const int guard = folder_lock(state_folder("sessions").text, LOCK_EX);
    DIR *listing = guard < 0 ? NULL : session_list();
    unsigned int count = 0;
    struct session session;

    while (next_folder(listing, &session))
    {
        struct file_name windows;
        enum loan_end end = LOAN_ABSENT;

        if (!is_dead(&session))
            continue;
        if (realpath(entry(&session, LOAN_LINK_NAME).text, windows.text))
            end = loan_end(windows.text);
        if (end == LOAN_ENDED)
            warn("Put back the DLLs in %s, which a killed d3dloss had left.", windows.text);
        count += end == LOAN_ENDED;
        if (end != LOAN_STUCK)
            folder_remove(session.folder.text);
    }
    folder_close(listing);
    if (guard >= 0)
        close(guard);
    return count;
}

bool session_next(DIR *listing, struct session *session)
{
    bool is_found = false;

    while (!is_found && next_folder(listing, session))
    {
        const struct contents info = file_read(entry(session, INFO_NAME).text);

        if (info.size == sizeof(session->info) && !is_dead(session))
        {
            memcpy(&session->info, info.data, info.size);
            is_found = session->info.protocol == SESSION_PROTOCOL;
        }
        free(info.data);
    }
    return is_found;
}

static int open_requests(const struct session *session)
{
    return open(entry(session, REQUESTS_NAME).text, O_WRONLY | O_NONBLOCK | O_CLOEXEC);
}

bool session_send(const struct session *session, const struct session_request *request)
{
    const sighandler_t before = signal(SIGPIPE, SIG_IGN);
    const int fifo = open_requests(session);
    const bool is_sent = fifo >= 0 && write(fifo, request, sizeof(*request)) == sizeof(*request);

    if (fifo >= 0)
        close(fifo);
    signal(SIGPIPE, before);
    return is_sent;
}

static bool has_runner(const struct session *session)
{
    const int fifo = open_requests(session);

    return fifo >= 0 && !close(fifo);
}

bool session_ask(const struct session *session, uint32_t pid, const struct control_order *order,
                 struct reply *reply)
{
    const struct session_request request = {
        .kind = REQUEST_ASK, .number = arc4random(), .pid = pid, .order = *order};
    const struct file_name path = name_file("%s/" REPLY_NAME, session->folder.text, request.number);
    const int64_t deadline = clock_ms() + PATIENCE_MS;
    struct contents contents;

    *reply = (struct reply){0};
    if (!session_send(session, &request))
        return true;
    while (!(contents = file_read(path.text)).data)
    {
        if (!has_runner(session))
            return true;
        if (clock_ms() > deadline)
            return false;
        usleep(POLL_US);
    }
    unlink(path.text);
    reply->processes = (struct session_process *)contents.data;
    reply->count = contents.size / sizeof(*reply->processes);
    return true;
}
