#include "launcher/reports/notify.h"

#include "base/text.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* It may wait for a notification daemon that is not there. */
#define PATIENCE_S 3

void notify_of_loss(const char *game, bool has_own_folder)
{
    const char *libraries = getenv("SYSTEM_LD_LIBRARY_PATH");
    char summary[512];
    struct text text = TEXT_IN(summary);
    sigset_t none;
    pid_t child;

    /* The name goes into the summary, which unlike the body is never read as markup. */
    text_add_line(&text, game);
    text_printf(&text, " lost its GPU and did not recover");
    if ((child = fork()))
    {
        if (child > 0)
            waitpid(child, NULL, 0);
        return;
    }
    /* Steam's libraries are for games. */
    unsetenv("LD_PRELOAD");
    if (libraries)
        setenv("LD_LIBRARY_PATH", libraries, true);
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    alarm(PATIENCE_S);
    execlp("notify-send", "notify-send", "--app-name=d3dloss", "--", summary,
           has_own_folder ? "To see why, run \"d3dloss report\" on your D3DLOSS_LOG_PATH."
                          : "To see why, run \"d3dloss report\" in a terminal.",
           (char *)NULL);
    _exit(EXIT_FAILURE);
}
