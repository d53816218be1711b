/* The command clean. */
#include "launcher/commands.h"
#include "launcher/common/output.h"
#include "launcher/session/loan.h"
#include "launcher/session/session.h"

int command_clean(const struct options *options)
{
    const char *prefix = options->words[0];
    const unsigned int swept = session_sweep();
    enum loan_end end = LOAN_ABSENT;

    if (prefix)
    {
        struct file_name windows = name_file("%s/drive_c/windows", prefix);

        if (!file_exists(windows.text))
            windows = name_file("%s/pfx/drive_c/windows", prefix);
        if (!file_exists(windows.text))
        {
            warn("%s is no Wine prefix: it has no drive_c/windows.", prefix);
            return CODE_FAILED;
        }
        end = loan_end(windows.text);
    }
    if (end == LOAN_IN_USE)
        warn("A game that was started with d3dloss is running there.");
    else if (end == LOAN_ENDED)
        say("Put back the DLLs in %s.", prefix);
    else if (end == LOAN_ABSENT && !swept)
        say("Nothing was left behind.");
    return end == LOAN_IN_USE || end == LOAN_STUCK ? CODE_FAILED : CODE_DONE;
}
