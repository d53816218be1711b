/* The command line of d3dloss.exe. */
#include "cli/commands.h"
#include "cli/common/output.h"
#include "cli/doctor/trial.h"
#include "control/describe.h"
#include "core/reason.h"

#include <d3dloss.h>
#include <errno.h>
#include <stdlib.h>

static const char help[] =
    "Usage: wine d3dloss.exe COMMAND [OPTION...]\n"
    "\n"
    "  install [--game EXE]     put the DLLs into this prefix, or beside one game\n"
    "  uninstall [--game EXE]   restore the files and the overrides\n"
    "  doctor [--game EXE]      check that device removal works, and say what to fix\n"
    "  list                     show the running programs that have devices\n"
    "  trigger [--pid N] [--reason hung|reset|removed|driver|invalid-call] [--unplug]\n"
    "                           remove their devices; the default reason is reset.\n"
    "                           --unplug also takes the adapter from those programs\n"
    "  --help, --version\n"
    "\n"
    "EXE is a Unix or Windows path. N is a process id that \"list\" shows.\n"
    "\n"
    "Exit codes: 0 done; 1 failed, or doctor found a fault; 2 bad command line;\n"
    "3 trigger found no device to remove; 4 doctor found that only forced removal works.";

enum option_flag
{
    OPTION_GAME = 1,
    OPTION_PID = 2,
    OPTION_REASON = 4,
    OPTION_UNPLUG = 8,
};

static const struct command
{
    const WCHAR *name;
    enum exit_code (*run)(const struct options *options);
    unsigned int options;
} commands[] = {
    {L"install", command_install, OPTION_GAME},
    {L"uninstall", command_uninstall, OPTION_GAME},
    {L"doctor", command_doctor, OPTION_GAME},
    {L"list", command_list, 0},
    {L"trigger", command_trigger, OPTION_PID | OPTION_REASON | OPTION_UNPLUG},
};

static bool parse_game(const WCHAR *value, struct options *options)
{
    options->game = value;
    return true;
}

static bool parse_pid(const WCHAR *value, struct options *options)
{
    errno = 0;
    options->pid = wcstoul(value, NULL, 10);
    return (options->pid && !errno && !value[wcsspn(value, L"0123456789")]) ||
           fail("--pid takes a process id in decimal, not \"%s\".", UTF8(value));
}

static bool parse_reason(const WCHAR *value, struct options *options)
{
    return (options->order.reason = reason_from_word(UTF8(value))) ||
           fail("--reason takes " REASON_WORDS ", not \"%s\".", UTF8(value));
}

static const struct option
{
    const WCHAR *name;
    enum option_flag flag;
    bool (*parse)(const WCHAR *value, struct options *options); /* null if it takes none */
} known_options[] = {
    {L"--game", OPTION_GAME, parse_game},
    {L"--pid", OPTION_PID, parse_pid},
    {L"--reason", OPTION_REASON, parse_reason},
    {L"--unplug", OPTION_UNPLUG, NULL},
};

static const struct option *find_option(const WCHAR *word, size_t length)
{
    for (size_t i = 0; i < ARRAY_SIZE(known_options); ++i)
    {
        if (wcslen(known_options[i].name) == length &&
            !wcsncmp(word, known_options[i].name, length))
            return &known_options[i];
    }
    return NULL;
}

/* A value is the next word, or follows "=". */
static bool parse_options(const struct command *command, WCHAR *const *words,
                          struct options *options)
{
    unsigned int given = 0;

    while (*words)
    {
        const WCHAR *word = *words++, *value;
        const size_t length = wcscspn(word, L"=");
        const struct option *option = find_option(word, length);

        if (!option || !(command->options & option->flag))
            return fail("%s does not take \"%s\".", UTF8(command->name), UTF8(word));
        if (given & option->flag)
            return fail("%s is given twice.", UTF8(option->name));
        given |= option->flag;
        if (!option->parse && word[length])
            return fail("%s takes no value.", UTF8(option->name));
        if (!option->parse)
            continue;
        value = word[length] ? word + length + 1 : *words ? *words++ : L"";
        if (!*value)
            return fail("%s needs a value.", UTF8(option->name));
        if (!option->parse(value, options))
            return false;
    }
    options->order.unplugs = (given & OPTION_UNPLUG) != 0;
    return control_settle_reason(&options->order) || fail(UNPLUG_TAKES_NO_REASON);
}

static const struct command *find_command(const WCHAR *name)
{
    for (size_t i = 0; name && i < ARRAY_SIZE(commands); ++i)
    {
        if (!wcscmp(name, commands[i].name))
            return &commands[i];
    }
    if (name)
        fail("There is no command \"%s\".", UTF8(name));
    else
        fail("Name a command.");
    return NULL;
}

static bool has_word(WCHAR *const *words, const WCHAR *word)
{
    while (*words && wcscmp(*words, word) != 0)
        ++words;
    return *words != NULL;
}

void say_version(void)
{
    say("d3dloss %d.%d.%d", D3DLOSS_VERSION_MAJOR, D3DLOSS_VERSION_MINOR, D3DLOSS_VERSION_PATCH);
}

int wmain(int argc, WCHAR **argv);

int wmain(int argc, WCHAR **argv)
{
    struct options options = {0};
    WCHAR *const *words = argv + (argc > 0);
    const struct command *command;
    void *redirection;

    if (argc == 3 && !wcscmp(words[0], TRIAL_COMMAND))
        return trial_main(words[1]) ? CODE_DONE : CODE_USAGE;
    if (has_word(words, L"--help") || has_word(words, L"-h"))
    {
        say("%s", help);
        return CODE_DONE;
    }
    if (has_word(words, L"--version"))
    {
        say_version();
        return CODE_DONE;
    }
    if (!(command = find_command(words[0])) || !parse_options(command, words + 1, &options))
    {
        fail("See \"d3dloss.exe --help\".");
        return CODE_USAGE;
    }
    /* To the 32-bit build too, system32 must mean the 64-bit folder. */
    Wow64DisableWow64FsRedirection(&redirection);
    return (int)command->run(&options);
}
