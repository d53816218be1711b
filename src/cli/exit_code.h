/* docs/commands.md promises these numbers, for d3dloss.exe and the Linux command alike. */
#pragma once

enum exit_code
{
    CODE_DONE = 0,
    CODE_FAILED = 1,
    CODE_USAGE = 2,
    CODE_NO_DEVICE = 3,
    CODE_FORCED_ONLY = 4,
};
