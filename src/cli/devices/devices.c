/* The commands list and trigger. */
#include "cli/commands.h"
#include "cli/common/output.h"
#include "cli/devices/client.h"
#include "control/describe.h"

#include <tlhelp32.h>

struct tally
{
    unsigned int processes; /* that were asked */
    unsigned int answered, silent, removed, unplugged;
};

typedef void (*reporter)(const PROCESSENTRY32W *process, const struct control_block *reply);

static const char *plural(unsigned int count)
{
    return count == 1 ? "" : "s";
}

static void ask(const PROCESSENTRY32W *process, const struct control_order *order, reporter report,
                struct tally *tally)
{
    struct control_block reply;
    const enum answer answer = client_ask(process->th32ProcessID, order, &reply);

    ++tally->processes;
    if (answer == ANSWER_GIVEN)
    {
        ++tally->answered;
        tally->removed += reply.removed_count;
        tally->unplugged += reply.unplugged_count;
        report(process, &reply);
    }
    else if (answer != ANSWER_NO_DEVICE)
    {
        ++tally->silent;
        fail("%s (pid %lu) does not answer; it may be stopped in a debugger.%s",
             UTF8(process->szExeFile), process->th32ProcessID,
             !order->reason             ? ""
             : answer == ANSWER_OVERDUE ? " Its devices may still be removed."
                                        : " Its devices were not removed.");
    }
}

/* A pid of zero is every process. */
static bool ask_all(DWORD pid, const struct control_order *order, reporter report,
                    struct tally *tally)
{
    HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
    PROCESSENTRY32W process = {.dwSize = sizeof(process)};

    if (snapshot == INVALID_HANDLE_VALUE)
        return fail_to("list", L"the processes", GetLastError());
    for (BOOL more = Process32FirstW(snapshot, &process); more;
         more = Process32NextW(snapshot, &process))
    {
        if (!pid || process.th32ProcessID == pid)
            ask(&process, order, report, tally);
    }
    CloseHandle(snapshot);
    return !tally->silent;
}

static void report_devices(const PROCESSENTRY32W *process, const struct control_block *reply)
{
    say("%lu %s", process->th32ProcessID, UTF8(process->szExeFile));
    for (size_t i = 0; i < MIN(reply->device_count, CONTROL_MAX_DEVICES); ++i)
    {
        char line[CONTROL_LINE_SIZE];

        control_describe(&TEXT_IN(line), &reply->devices[i]);
        say("  %s", line);
    }
    if (reply->device_count > CONTROL_MAX_DEVICES)
        say("  and %u more", reply->device_count - CONTROL_MAX_DEVICES);
}

enum exit_code command_list(const struct options *options)
{
    struct tally tally = {0};

    if (!ask_all(0, &(struct control_order){0}, report_devices, &tally))
        return CODE_FAILED;
    if (!tally.answered)
        say("No program in this prefix has a device that d3dloss knows of.");
    return CODE_DONE;
}

static void report_removal(const PROCESSENTRY32W *process, const struct control_block *reply)
{
    say("%lu %s: %u of %u device%s", process->th32ProcessID, UTF8(process->szExeFile),
        reply->removed_count, reply->device_count, plural(reply->device_count));
}

enum exit_code command_trigger(const struct options *options)
{
    struct tally tally = {0};
    const bool all_answered = ask_all(options->pid, &options->order, report_removal, &tally);

    say("Removed %u device%s with %s.", tally.removed, plural(tally.removed),
        reason_name(options->order.reason));
    if (!all_answered ||
        (options->order.unplugs && tally.unplugged < tally.removed && !fail(NOT_UNPLUGGED)))
        return CODE_FAILED;
    if (tally.removed)
        return CODE_DONE;
    if (tally.answered)
        fail("Every device had been removed already.");
    else if (!tally.processes)
        fail("This prefix has no process %lu. Use the Windows id that \"list\" shows, not the Unix "
             "one.",
             options->pid);
    else
        fail("Found no device that d3dloss knows of. Check WINEPREFIX, and run \"doctor\".");
    return CODE_NO_DEVICE;
}
