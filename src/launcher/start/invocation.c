#include "launcher/start/invocation.h"

#include "launcher/common/output.h"
#include "runner/protocol.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127

static bool matches(const char *word, const char *pattern)
{
    return word && !fnmatch(pattern, word, FNM_EXTMATCH);
}

static bool is_verb(const char *word)
{
    return matches(word, "@(run|waitforexitandrun|runinprefix)");
}

/* Returns how far behind the first word its target is, or 0 if it is no launcher. */
static size_t recognise(char *const *words, enum launcher *launcher)
{
    const char *name = strchr(words[0], '=') && words[0][0] != '/' ? "" : last_component(words[0]);

    *launcher = LAUNCHER_PROTON;
    if (matches(name, "proton") && is_verb(words[1]))
        return 2;
    *launcher = LAUNCHER_UMU;
    if (matches(name, "umu[-_]run?(.py)"))
        return 1 + is_verb(words[1]);
    *launcher = LAUNCHER_WINE;
    return matches(name, "wine?(32|64)?(-stable|-staging|-development|-devel)");
}

static const char *find_app_id(const struct invocation *invocation)
{
    static const char *const names[] = {"AppId", "SteamAppId", "SteamGameId", "GAMEID"};

    for (size_t i = 0; i < ARRAY_SIZE(names); ++i)
    {
        const char *id = invocation_variable(invocation, names[i]);

        if (id && *id && strcmp(id, "0") != 0)
            return matches(id, "umu-+([0-9])") ? id + strlen("umu-") : id;
    }
    return NULL;
}

static const char *find_program(char *const *words)
{
    if (fnmatch("@(start|explorer|cmd)?(.exe)", last_component(*words),
                FNM_EXTMATCH | FNM_CASEFOLD))
        return *words;
    for (char *const *word = words + 1; *word; ++word)
    {
        if (has_ending(*word, ".exe") || has_ending(*word, ".bat"))
            return *word;
    }
    return *words;
}

bool invocation_parse(struct invocation *invocation, char **words)
{
    *invocation = (struct invocation){.words = words};
    for (size_t i = 0; words[i]; ++i)
    {
        const size_t distance = recognise(words + i, &invocation->launcher);
        const char *target = distance ? words[i + distance] : NULL;

        if (!target || matches(target, "@(|-*|?(*/)winetricks|createprefix)"))
            continue;
        invocation->target = i + distance;
        invocation->program = find_program(words + invocation->target);
        invocation->app_id = find_app_id(invocation);
        return true;
    }
    return warn(
        "This command has no \"proton VERB GAME\", \"umu-run GAME\" or \"wine GAME\" in it.");
}

/* The last word before the target that assigns to the variable, or null. */
static char **find_assignment(const struct invocation *invocation, const char *name)
{
    const size_t length = strlen(name);

    for (size_t i = invocation->target; i--;)
    {
        if (!strncmp(invocation->words[i], name, length) && invocation->words[i][length] == '=')
            return &invocation->words[i];
    }
    return NULL;
}

const char *invocation_variable(const struct invocation *invocation, const char *name)
{
    char *const *word = find_assignment(invocation, name);

    return word ? *word + strlen(name) + 1 : getenv(name);
}

struct file_name invocation_prefix(const struct invocation *invocation)
{
    const char *data = invocation_variable(invocation, "STEAM_COMPAT_DATA_PATH");
    const char *prefix = invocation_variable(invocation, "WINEPREFIX"), *home = getenv("HOME");

    if (invocation->launcher == LAUNCHER_PROTON && data)
        return name_file("%s/pfx", data);
    return prefix && *prefix ? name_file("%s", prefix) : name_file("%s/.wine", home ? home : "");
}

bool invocation_is_32_bit(const struct invocation *invocation)
{
    const char *wanted = invocation_variable(invocation, "WINEARCH");
    char start[256] = "";
    FILE *registry;

    if (invocation->launcher != LAUNCHER_WINE)
        return false;
    if (!(registry =
              fopen(name_file("%s/system.reg", invocation_prefix(invocation).text).text, "re")))
        return wanted && !strcmp(wanted, "win32");
    start[fread(start, 1, sizeof(start) - 1, registry)] = 0;
    fclose(registry);
    return strstr(start, "#arch=win32");
}

int invocation_run_bare(char **words)
{
    int error;

    execvp(words[0], words);
    error = errno;
    warn_errno("run", words[0]);
    return error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
}

/* With a separator, the value joins one that is there; without, it yields to it. */
static void add_variable(const struct invocation *invocation, const char *name,
                         const char *separator, const char *value)
{
    const char *old = invocation_variable(invocation, name);
    const bool has_old = old && *old;
    char **word = find_assignment(invocation, name), *assignment;

    if ((has_old && !separator) || asprintf(&assignment, "%s=%s%s%s", name, has_old ? old : "",
                                            has_old ? separator : "", value) < 0)
        return;
    if (word)
        *word = assignment;
    else
        putenv(assignment);
}

int invocation_run(const struct invocation *invocation, const char *session, const char *reports)
{
    static struct file_name runner;
    struct file_name game;
    const size_t target = invocation->target;
    size_t count = target + 1;
    char **words;
    int code;

    add_variable(invocation, "WINEDLLOVERRIDES", ";", LOAN_OVERRIDES);
    add_variable(invocation, "D3DLOSS_LOG_PATH", NULL, reports);
    if (invocation->launcher != LAUNCHER_WINE)
    {
        /* umu overwrites the first of these. */
        add_variable(invocation, "STEAM_COMPAT_MOUNTS", ":", state_folder("").text);
        add_variable(invocation, "PRESSURE_VESSEL_FILESYSTEMS_RW", ":", state_folder("").text);
    }
    /* umu would take the runner's folder for the game's. */
    if (invocation->launcher == LAUNCHER_UMU && realpath(invocation->program, game.text))
        add_variable(invocation, "STEAM_COMPAT_INSTALL_PATH", NULL, folder_of(game.text).text);

    while (invocation->words[count])
        ++count;
    if (!(words = calloc(count + 2, sizeof(*words))))
        return invocation_run_bare(invocation->words);
    runner = name_file("%s/" RUNNER_NAME, session);
    memcpy(words, invocation->words, target * sizeof(*words));
    words[target] = runner.text;
    memcpy(words + target + 1, invocation->words + target, (count - target) * sizeof(*words));
    code = invocation_run_bare(words);
    free(words);
    return code;
}
