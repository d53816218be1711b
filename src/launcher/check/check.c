/* The command check. */
#include "control/describe.h"
#include "core/reason.h"
#include "launcher/check/child.h"
#include "launcher/check/verdict.h"
#include "launcher/commands.h"
#include "launcher/common/output.h"

#include <stdlib.h>

#define POLL_MS 50
/* A game must still be there this long after its first frame. That also gives it the time to let
 * go of the old device. */
#define SETTLE_MS 1000

struct check
{
    const struct options *options;
    struct child child;
    struct session_process subject; /* the process that drew last */
    bool has_exited;                /* the one whose device was removed */
    uint32_t exit_code;
};

/* What the game's processes say at one moment. */
struct sight
{
    struct session_process drawer; /* the one with the most frames; zeroes if none has any */
    struct control_vitals vitals;  /* the subject's */
};

static void tell(const struct check *check, const char *line)
{
    if (check->options->is_json)
        warn("%s", line);
    else
        say("%s", line);
}

static void look(struct check *check, struct sight *sight)
{
    struct session_event event;
    struct reply reply = {0};

    for (int wait = POLL_MS; child_wait(&check->child, wait, &event); wait = 0)
    {
        if (event.kind != EVENT_EXIT || event.pid != check->subject.pid || check->has_exited)
            continue;
        check->has_exited = true;
        check->exit_code = event.exit_code;
    }
    *sight = (struct sight){0};
    if (check->child.keeper.state == KEEPER_SERVING)
        session_ask(&check->child.keeper.session, 0, &(struct control_order){0}, &reply);
    for (size_t i = 0; i < reply.count; ++i)
    {
        const struct session_process *process = &reply.processes[i];

        if (process->block.vitals.frames > sight->drawer.block.vitals.frames)
            sight->drawer = *process;
        if (process->pid == check->subject.pid)
            sight->vitals = process->block.vitals;
    }
    free(reply.processes);
}

/* Waits until one process has had a device with frames for a while. "first" is when it was first
 * seen to, and "is_refused" says whether the subject presented in vain in the last half of the
 * time. */
static bool await_drawing(struct check *check, uint32_t timeout_ms, struct sight *sight,
                          int64_t *first, bool *is_refused)
{
    const int64_t start = clock_ms();
    uint32_t drawer = 0, refused = 0;

    do
    {
        look(check, sight);
        if (sight->drawer.pid != drawer)
            *first = clock_ms();
        if ((drawer = sight->drawer.pid) && clock_ms() - *first >= SETTLE_MS)
            return true;
        if (clock_ms() - start < timeout_ms / 2)
            refused = sight->vitals.refused_frames;
        *is_refused = sight->vitals.refused_frames > refused;
    } while (
        child_is_alive(&check->child) &&
        (check->child.keeper.state == KEEPER_WAITING || keeper_has_loan(&check->child.keeper)) &&
        clock_ms() - start < timeout_ms + (drawer ? SETTLE_MS : 0));
    return false;
}

/* Every process's, as in a real reset. False if an adapter was to go and has not. */
static bool remove_devices(struct check *check, bool is_first)
{
    const struct control_order order = {check->options->order.reason,
                                        check->options->order.unplugs && is_first};
    struct reply reply;
    bool is_done = true;

    check->has_exited = false;
    session_ask(&check->child.keeper.session, 0, &order, &reply);
    for (size_t i = 0; order.unplugs && i < reply.count; ++i)
        is_done &=
            reply.processes[i].block.unplugged_count == reply.processes[i].block.removed_count;
    free(reply.processes);
    return is_done || warn(NOT_UNPLUGGED);
}

/* The one that it draws with is usually its newest. */
static const struct control_device *newest_device(const struct session_process *process)
{
    return &process->block
                .devices[MAX(MIN(process->block.device_count, CONTROL_MAX_DEVICES), 1) - 1];
}

static struct verdict judge(struct check *check)
{
    const int64_t start = clock_ms();
    int64_t first = 0;
    struct verdict verdict;
    struct sight sight;
    bool is_refused = false;

    if (await_drawing(check, check->options->recovery_timeout_ms, &sight, &first, &is_refused) &&
        (sight.vitals.frames || check->has_exited))
    {
        /* A browser's way is to start another process. */
        verdict = (struct verdict){.outcome = OUTCOME_RECOVERED,
                                   .recovery_ms = sight.vitals.frames ? sight.vitals.recovery_ms
                                                                      : (uint32_t)(first - start)};
        if (!sight.vitals.frames || sight.drawer.pid == check->subject.pid)
            check->subject = sight.drawer;
    }
    else if (check->has_exited || !child_is_alive(&check->child))
        verdict = verdict_of_exit(check->has_exited ? check->exit_code
                                                    : check->child.keeper.end.exit_code);
    else
        verdict = (struct verdict){.outcome = is_refused ? OUTCOME_IGNORED : OUTCOME_FROZE};
    verdict.is_referenced = sight.vitals.kept_devices;
    return verdict;
}

static void tell_device(const struct check *check)
{
    const struct control_device *device = newest_device(&check->subject);
    char line[1024];

    text_printf(&TEXT_IN(line), "%s draws with %s on %s, %s.", check->subject.name, device->api,
                device->backend, device->adapter);
    tell(check, line);
}

static int run(struct check *check, json_t *removals)
{
    const uint32_t losses = check->options->losses;
    struct sight sight;
    char line[1024];
    bool is_refused;
    int64_t first = 0;

    tell(check, "Waiting for the game to draw.");
    if (!await_drawing(check, check->options->start_timeout_ms, &sight, &first, &is_refused))
    {
        tell(check, child_is_alive(&check->child)
                        ? "No device has drawn in the time allowed."
                        : "The game ended before a device had drawn for a second.");
        return CODE_NO_DEVICE;
    }
    check->subject = sight.drawer;
    tell_device(check);
    for (uint32_t i = 1; i <= losses; ++i)
    {
        struct text text = TEXT_IN(line);
        struct verdict verdict;

        if (!remove_devices(check, i == 1))
            return CODE_NO_DEVICE;
        verdict = judge(check);
        if (check->child.keeper.signal)
            return CODE_FAILED;
        text_printf(&text, "Removal %u of %u: ", i, losses);
        verdict_describe(&text, &verdict);
        text_printf(&text, ".");
        tell(check, line);
        json_array_append_new(removals, verdict_to_json(&verdict));
        if (verdict.outcome != OUTCOME_RECOVERED)
            return CODE_FAILED;
        if (i == 1 && check->options->order.unplugs)
            tell_device(check);
    }
    return CODE_DONE;
}

static json_t *string_or_null(const char *bytes)
{
    json_t *string = *bytes ? json_string(bytes) : NULL;

    return string ? string : json_null();
}

static void print_json(const struct check *check, int code, json_t *removals)
{
    const struct control_device *device = newest_device(&check->subject);
    json_t *result = json_pack(
        "{si ss so so so so ss sO}", "format", 1, "result",
        code == CODE_DONE     ? "recovered"
        : code == CODE_FAILED ? "failed"
                              : "no-device",
        "program", string_or_null(check->subject.name), "api", string_or_null(device->api),
        "backend", string_or_null(device->backend), "adapter", string_or_null(device->adapter),
        "reason", reason_name(check->options->order.reason), "removals", removals);

    json_dumpf(result, stdout, JSON_INDENT(2) | JSON_ENSURE_ASCII);
    putchar('\n');
    json_decref(result);
}

int command_check(const struct options *options)
{
    static struct check check;
    json_t *removals;
    int code = child_start(&check.child, options->words, REQUEST_PLAY);

    if (code == CODE_USAGE)
        return code;
    check.options = options;
    removals = json_array();
    if (code == CODE_DONE)
    {
        code = run(&check, removals);
        child_finish(&check.child);
    }
    if (options->is_json)
        print_json(&check, code, removals);
    else if (code == CODE_NO_DEVICE)
        say("Result: nothing was tested. \"d3dloss doctor\" with the same command may say why.");
    else
        say("Result: this game %s %s.", code == CODE_DONE ? "survives" : "does not survive",
            options->order.unplugs ? "the loss of its adapter" : "a GPU reset");
    json_decref(removals);
    return code;
}
