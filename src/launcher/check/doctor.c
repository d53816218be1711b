/* The command doctor. The launcher sets the prefix up as for the game, and the runner then starts
 * "d3dloss.exe doctor" in the game's place. */
#include "launcher/check/child.h"
#include "launcher/commands.h"
#include "launcher/common/output.h"

#include <stdlib.h>
#include <string.h>

/* Proton may first have to make the prefix, and umu to download Proton. */
#define PATIENCE_MS 600000

int command_doctor(const struct options *options)
{
    const int64_t deadline = clock_ms() + PATIENCE_MS;
    struct contents diagnosis;
    struct child child;
    int code = child_start(&child, options->words, REQUEST_DIAGNOSE);
    char *rest;

    if (code != CODE_DONE)
    {
        say("Result: this command would run without d3dloss.");
        return code;
    }
    while (child_is_alive(&child) && clock_ms() < deadline)
        child_wait(&child, 100, NULL);
    diagnosis = file_read(name_file("%s/" DIAGNOSIS_NAME, child.keeper.session.folder.text).text);
    code =
        child.keeper.end.kind == EVENT_END && diagnosis.size ? (int)child.keeper.end.exit_code : -1;
    child_finish(&child);

    for (rest = diagnosis.data; rest && *rest;)
        say("%s", strsep(&rest, "\n"));
    free(diagnosis.data);
    if (code < 0)
        say("Result: the command did not get as far as the game. Its own output, above, may say "
            "why.");
    return code == CODE_DONE || code == CODE_FORCED_ONLY ? code : CODE_FAILED;
}
