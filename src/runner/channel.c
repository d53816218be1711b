#include "runner/channel.h"

#include "cli/common/file.h"
#include "cli/devices/client.h"
#include "runner/game.h"

/* The other side copies a few megabytes, perhaps to a memory card. */
#define PATIENCE_MS 20000

static struct path folder;
static HANDLE events = INVALID_HANDLE_VALUE, requests, answered;
static _Atomic enum request_kind answer;

struct question
{
    const struct session_request *request;
    HANDLE reply;
};

static void ask(const PROCESSENTRY32W *process, void *context)
{
    const struct question *question = context;
    struct session_process entry = {.pid = process->th32ProcessID};
    enum answer result;
    DWORD written;

    if ((question->request->pid && question->request->pid != entry.pid) ||
        (result = client_ask(entry.pid, &question->request->order, &entry.block)) ==
            ANSWER_NO_DEVICE)
        return;
    entry.has_answered = result == ANSWER_GIVEN;
    utf8_from_wide(entry.name, sizeof(entry.name), process->szExeFile);
    WriteFile(question->reply, &entry, sizeof(entry), &written, NULL);
}

/* The reply gets its name when it is whole. */
static void reply_to(const struct session_request *request)
{
    const struct path draft = file_in(&folder, L"draft", L"");
    struct question question = {
        request, CreateFileW(draft.text, GENERIC_WRITE, 0, NULL, CREATE_ALWAYS, 0, NULL)};
    struct path reply;
    WCHAR name[32];

    if (question.reply == INVALID_HANDLE_VALUE)
        return;
    game_for_each_process(ask, &question);
    CloseHandle(question.reply);
    wsprintfW(name, L"" REPLY_NAME, request->number);
    reply = file_in(&folder, name, L"");
    MoveFileExW(draft.text, reply.text, MOVEFILE_REPLACE_EXISTING);
}

static DWORD WINAPI serve(void *unused)
{
    struct session_request request;
    DWORD size;

    while (ReadFile(requests, &request, sizeof(request), &size, NULL) && size == sizeof(request))
    {
        if (request.kind == REQUEST_ASK)
        {
            reply_to(&request);
        }
        else if (request.kind == REQUEST_KILL)
        {
            game_kill();
        }
        else
        {
            answer = (enum request_kind)request.kind;
            SetEvent(answered);
        }
    }
    return 0;
}

static HANDLE open_fifo(const WCHAR *name, DWORD access)
{
    const struct path path = file_in(&folder, name, L"");

    return CreateFileW(path.text, access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                       NULL, OPEN_EXISTING, 0, NULL);
}

bool channel_open(const struct path *session)
{
    HANDLE thread;

    folder = *session;
    /* As one of its writers, we never meet the end of this FIFO. */
    if ((requests = open_fifo(L"" REQUESTS_NAME, GENERIC_READ | GENERIC_WRITE)) ==
            INVALID_HANDLE_VALUE ||
        (events = open_fifo(L"" EVENTS_NAME, GENERIC_WRITE)) == INVALID_HANDLE_VALUE ||
        !(answered = CreateEventW(NULL, FALSE, FALSE, NULL)) ||
        !(thread = CreateThread(NULL, 0, serve, NULL, 0, NULL)))
        return false;
    CloseHandle(thread);
    return true;
}

static bool send_event(const struct session_event *event)
{
    DWORD written;

    return events != INVALID_HANDLE_VALUE &&
           WriteFile(events, event, sizeof(*event), &written, NULL);
}

void channel_send(const struct session_event *event)
{
    send_event(event);
}

enum request_kind channel_exchange(const struct session_event *event, enum request_kind fallback)
{
    return send_event(event) && WaitForSingleObject(answered, PATIENCE_MS) == WAIT_OBJECT_0
               ? answer
               : fallback;
}
