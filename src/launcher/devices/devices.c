/* The commands list and trigger. */
#include "control/describe.h"
#include "core/reason.h"
#include "launcher/commands.h"
#include "launcher/common/output.h"
#include "launcher/session/session.h"

#include <stdlib.h>
#include <string.h>

struct tally
{
    unsigned int games, answered, silent, removed, unplugged;
};

static void note_silence(struct tally *tally, const char *name)
{
    ++tally->silent;
    warn("%s does not answer; it may be stopped in a debugger.", name);
}

static void describe_process(const struct session_process *process)
{
    const struct control_block *block = &process->block;

    say("  %u %s", process->pid, process->name);
    for (size_t i = 0; i < MIN(block->device_count, CONTROL_MAX_DEVICES); ++i)
    {
        char line[CONTROL_LINE_SIZE];

        control_describe(&TEXT_IN(line), &block->devices[i]);
        say("    %s", line);
    }
    if (block->device_count > CONTROL_MAX_DEVICES)
        say("    and %u more", block->device_count - CONTROL_MAX_DEVICES);
}

static void ask(const struct session *session, uint32_t pid, const struct control_order *order,
                struct tally *tally)
{
    struct reply reply;

    ++tally->games;
    if (!session_ask(session, pid, order, &reply))
        note_silence(tally, session->info.name);
    else if (!reply.count && !order->reason)
        say("  no device that d3dloss knows of");
    for (const struct session_process *process = reply.processes;
         process < reply.processes + reply.count; ++process)
    {
        tally->answered += process->has_answered;
        tally->removed += process->block.removed_count;
        tally->unplugged += process->block.unplugged_count;
        if (!process->has_answered)
            note_silence(tally, process->name);
        else if (!order->reason)
            describe_process(process);
        else
            say("%u %s: %u of %u device%s", process->pid, process->name,
                process->block.removed_count, process->block.device_count,
                plural(process->block.device_count));
    }
    free(reply.processes);
}

int command_list(const struct options *options)
{
    struct tally tally = {0};
    struct session session;
    DIR *listing;

    session_sweep();
    for (listing = session_list(); session_next(listing, &session);)
    {
        const struct session_info *info = &session.info;

        say("%s%s%s%s%s", info->name, info->title[0] ? " in " : "", info->title,
            info->app_id[0] ? ", app " : "", info->app_id);
        ask(&session, 0, &(struct control_order){0}, &tally);
    }
    folder_close(listing);
    if (!tally.games)
        say("No game that was started with d3dloss is running.");
    return tally.silent ? CODE_FAILED : CODE_DONE;
}

static bool is_named(const char *name, const char *wanted)
{
    return is_same_name(name, wanted) || is_same_name(name, name_file("%s.exe", wanted).text);
}

static bool is_wanted(const struct session *session, const char *wanted)
{
    const struct session_info *info = &session->info;
    bool is_found = false;
    struct reply reply;

    if (!wanted || (*wanted && (!strcmp(info->app_id, wanted) || is_named(info->name, wanted) ||
                                is_named(info->title, wanted))))
        return true;
    session_ask(session, 0, &(struct control_order){0}, &reply);
    for (size_t i = 0; i < reply.count; ++i)
        is_found |= is_named(reply.processes[i].name, wanted);
    free(reply.processes);
    return is_found;
}

int command_trigger(const struct options *options)
{
    const char *wanted = options->words[0];
    DIR *listing = session_list();
    struct tally tally = {0};
    struct session session;

    while (session_next(listing, &session))
    {
        if (is_wanted(&session, wanted))
            ask(&session, options->pid, &options->order, &tally);
    }
    folder_close(listing);
    say("Removed %u device%s with %s.", tally.removed, plural(tally.removed),
        reason_name(options->order.reason));
    if (tally.silent ||
        (options->order.unplugs && tally.unplugged < tally.removed && !warn(NOT_UNPLUGGED)))
        return CODE_FAILED;
    if (tally.removed)
        return CODE_DONE;
    if (tally.answered)
        warn("Every device had been removed already.");
    else if (tally.games)
        warn("Found no device that d3dloss knows of. See \"d3dloss list\" and \"d3dloss doctor\".");
    else if (wanted)
        warn("No running game has the app id or name \"%s\". See \"d3dloss list\".", wanted);
    else
        warn("No game that was started with d3dloss is running.");
    return CODE_NO_DEVICE;
}
