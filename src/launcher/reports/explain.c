/* The command report: a JSON report of any release, in plain words. */
#include "launcher/commands.h"
#include "launcher/common/output.h"
#include "launcher/reports/fields.h"
#include "launcher/reports/store.h"
#include "launcher/reports/suspects.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define NEWEST_FORMAT 1
#define SEE_KERNEL "Run \"journalctl -k\", which names the guilty process"
#define ASK_MAKERS                                                                               \
    "Lower the graphics settings, undo any overclock, and update the GPU driver. If it recurs, " \
    "send these lines to the game's or the backend's makers."

/* The first whose evidence, cause and reason all fit is taken. A null fits any. */
static const struct story
{
    const char *evidence, *cause, *reason;
    const char *event, *blame, *advice;
} stories[] = {
    {"unplugged", NULL, NULL,
     "The graphics card went away: it was unplugged, or its driver was unloaded.",
     "Not the game's.",
     "If nobody unplugged it, check its cable and power, and read \"journalctl -k\"."},
    {"fault", NULL, NULL, "The GPU touched memory that was not there, and was reset.",
     "This game, its backend or the driver: the fault was in this game's work.", ASK_MAKERS},
    {"stall", NULL, NULL, "Work on the GPU stood still until the GPU was reset.",
     "Probably this game, its backend or the driver; waiting behind another program's hang looks "
     "the same.",
     SEE_KERNEL ". " ASK_MAKERS},
    {"busy", NULL, NULL, "The GPU was reset while the game's work ran normally.",
     "Probably another program, or the driver.", SEE_KERNEL "."},
    {"idle", NULL, NULL, "The GPU was reset while the game had no work on it.",
     "Another program, or the driver; not this game.", SEE_KERNEL "."},
    {NULL, "timeout", NULL, "Work on the GPU made no progress within D3DLOSS_HANG_TIMEOUT.",
     "Probably this game, unless the timeout is too short for it.",
     "Raise or unset D3DLOSS_HANG_TIMEOUT. If the game then freezes, send these lines to its "
     "makers."},
    {NULL, "backend", NULL, "The Direct3D backend gave the device up.",
     "Probably this game, by an invalid call; or the backend.",
     "Read the backend's log (PROTON_LOG=1), and send it with these lines to its makers."},
    {NULL, "remove-device", NULL, "The game removed its own device.",
     "Nobody: the game asked for it.", "The game's own log may say why."},
    {NULL, "api", NULL, "The game removed its own device, as a test.",
     "Nobody: the game asked for it.", "Nothing."},
    {NULL, "trigger", NULL, "The device was removed as a test, by the trigger command.",
     "Nobody: it was asked for.", "Nothing."},
    {NULL, "remove-after", NULL, "The device was removed as a test, by D3DLOSS_REMOVE_AFTER.",
     "Nobody: it was asked for.", "Unset D3DLOSS_REMOVE_AFTER."},
    {NULL, NULL, "DXGI_ERROR_DEVICE_HUNG", "The GPU was reset while the game had work on it.",
     "Perhaps this game; the report has no evidence.", SEE_KERNEL "."},
    {NULL, NULL, NULL, "The GPU was lost.", "The report has no evidence.", SEE_KERNEL "."},
};

static bool fits(const char *wanted, const json_t *object, const char *name)
{
    return !wanted || !strcmp(wanted, field(object, name));
}

static const struct story *find_story(const json_t *report)
{
    const struct story *story = stories;

    while (!fits(story->evidence, json_object_get(report, "evidence"), "kind") ||
           !fits(story->cause, report, "cause") || !fits(story->reason, report, "reason"))
        ++story;
    return story;
}

static void explain(const json_t *report, long recovery_ms)
{
    const json_t *fault = json_object_get(report, "fault");
    const json_t *address = json_array_get(json_object_get(fault, "addresses"), 0);
    const struct story *story = find_story(report);

    say("Game:       %s, %s on %s", field(report, "program"), field(report, "api"),
        field(report, "backend"));
    say("GPU:        %s (%s), driver %s", field(report, "adapter"), field(report, "pci_id"),
        field(report, "driver"));
    say("When:       %s, after %lld frames", field(report, "time"), number(report, "frames"));
    say("What:       %s The game was told %s.", story->event, field(report, "reason"));
    if (address)
        say("Fault:      %s at %s (%s)", field(address, "type"), field(address, "address"),
            field(fault, "description"));
    suspects_explain(json_object_get(report, "dred"));
    say("Whose:      %s", story->blame);
    /* Release 0.1.0 wrote no evidence, and took no note of a recovery. */
    if (recovery_ms >= 0)
        say("Recovered:  Yes, it drew again after %ld ms.", recovery_ms);
    else if (json_object_get(report, "evidence"))
        say("Recovered:  No, it has not drawn on a new device. Only its makers can mend that.");
    else
        say("Recovered:  This report is too old to say.");
    say("Try:        %s", story->advice);
    if (json_is_null(json_object_get(report, "dred")) && fits("D3D12", report, "api") &&
        fits("DXGI_ERROR_DEVICE_HUNG", report, "reason"))
        say("            With D3DLOSS_DRED=1, the next report names the command that was running.");
}

static struct file_name choose(const char *given)
{
    const char *own = getenv("D3DLOSS_LOG_PATH");
    struct stored_report latest = {0};
    struct stat status;

    if (given && (stat(given, &status) || !S_ISDIR(status.st_mode)))
        return name_file("%s", given);
    if (!given)
        store_find_latest(&latest);
    if (given || own)
        store_find_latest_in(given ? given : store_expand(own).text, &latest);
    return latest.file;
}

/* A report may have come through an editor or a mail. */
static json_t *load(const char *path)
{
    static const char byte_order_mark[] = "\xef\xbb\xbf";
    const struct contents contents = file_read(path);
    json_error_t error;
    json_t *report;
    size_t skipped;

    if (!contents.data)
    {
        warn_errno("read", path);
        return NULL;
    }
    skipped = strncmp(contents.data, byte_order_mark, 3) ? 0 : 3;
    if (!(report = json_loadb(contents.data + skipped, contents.size - skipped, 0, &error)))
        warn("%s is no report in UTF-8 JSON: line %d: %s.", path, error.line, error.text);
    free(contents.data);
    return report;
}

int command_report(const struct options *options)
{
    const char *given = options->words[0];
    const struct file_name file = choose(given);
    json_int_t format;
    json_t *report;

    if (!file.text[0])
    {
        say("No loss has been recorded in %s.", given ? given : state_folder("reports").text);
        return CODE_NO_DEVICE;
    }
    if (!(report = load(file.text)))
        return CODE_FAILED;
    format = number(report, "format");
    if (format > NEWEST_FORMAT)
        warn("%s is in format %lld, from a newer d3dloss.", file.text, format);
    else if (format < 1 || !json_is_string(json_object_get(report, "reason")))
        format = warn("%s is no report of d3dloss: it lacks \"format\" or \"reason\".", file.text);
    else
    {
        explain(report, store_recovery_ms(file.text));
        say("Report:     %s", file.text);
    }
    json_decref(report);
    return format == NEWEST_FORMAT ? CODE_DONE : CODE_FAILED;
}
