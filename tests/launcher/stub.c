/* A game's front door, which only starts the program that STUB_STARTS names and ends at once. */
#include <stdlib.h>
#include <windows.h>

int main(void)
{
    STARTUPINFOW startup = {.cb = sizeof(startup)};
    PROCESS_INFORMATION process;

    return CreateProcessW(_wgetenv(L"STUB_STARTS"), NULL, NULL, NULL, TRUE,
                          getenv("STUB_BREAKS_AWAY") ? CREATE_BREAKAWAY_FROM_JOB : 0, NULL, NULL,
                          &startup, &process)
               ? 7
               : 1;
}
