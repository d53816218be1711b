/* The command line of the Linux program. */
#include "launcher/commands.h"
#include "launcher/common/output.h"

#include <limits.h>
#include <string.h>

static const char help[] =
    "Usage: d3dloss COMMAND...       start a game with d3dloss; in Steam: d3dloss %command%\n"
    "       d3dloss check [OPTION...] [--] COMMAND...\n"
    "                                does this game survive a GPU reset?\n"
    "       d3dloss doctor COMMAND...\n"
    "                                would d3dloss work for it, and what is to be fixed?\n"
    "       d3dloss list             show the running games and their devices\n"
    "       d3dloss trigger [--reason R] [--unplug] [--pid N] [GAME]\n"
    "                                remove their devices; GAME is a Steam app id or a name\n"
    "       d3dloss report [FILE]    explain the latest loss\n"
    "       d3dloss clean [PREFIX]   put back what a killed d3dloss has left in a prefix\n"
    "       d3dloss --help, --version\n"
    "\n"
    "COMMAND has \"proton VERB GAME\", \"umu-run GAME\" or \"wine GAME\" in it.\n"
    "R is hung, reset (the default), removed, driver or invalid-call.\n"
    "--unplug also takes the adapter from the game, which must go on with another.\n"
    "\n"
    "Options of check:\n"
    "  --losses N             how often to remove the device (3)\n"
    "  --reason R\n"
    "  --unplug               with the first removal\n"
    "  --json                 print the result as JSON\n"
    "  --start-timeout S      seconds that the game may take to draw (120)\n"
    "  --recovery-timeout S   and to draw again (15)\n"
    "\n"
    "Exit codes: the game's own; or 0 done, 1 failed or did not recover, 2 bad command line,\n"
    "3 no device, 4 doctor found that only a forced removal works.\n";

static const struct command
{
    const char *name;
    int (*run)(const struct options *options);
    unsigned int options;
    int fewest_words, most_words;
} commands[] = {
    {"check", command_check, OPTION_REASON | OPTION_CHECK, 1, INT_MAX},
    {"doctor", command_doctor, 0, 1, INT_MAX},
    {"list", command_list, 0, 0, 0},
    {"trigger", command_trigger, OPTION_REASON | OPTION_PID, 0, 1},
    {"report", command_report, 0, 0, 1},
    {"clean", command_clean, 0, 0, 1},
};

static int refuse(void)
{
    warn("See \"d3dloss --help\".");
    return CODE_USAGE;
}

static bool asks_for_help(const char *word)
{
    return word && (!strcmp(word, "--help") || !strcmp(word, "-h"));
}

static int run(const struct command *command, int count, char **words)
{
    struct options options;
    int left;

    if (asks_for_help(words[1]))
        return fputs(help, stdout) < 0;
    if (!options_parse(&options, count, words, command->options))
        return refuse();
    left = (int)(words + count - options.words);
    if (left < command->fewest_words)
        warn("%s needs the command that starts the game.", command->name);
    else if (left > command->most_words)
        warn("%s does not take \"%s\".", command->name, options.words[command->most_words]);
    else
        return command->run(&options);
    return refuse();
}

int main(int argc, char **argv)
{
    const char *first = argc > 1 ? argv[1] : "--";

    if (asks_for_help(first))
        return fputs(help, stdout) < 0;
    if (!strcmp(first, "--version"))
        return puts("d3dloss " VERSION) < 0;
    for (size_t i = 0; i < ARRAY_SIZE(commands); ++i)
    {
        if (!strcmp(first, commands[i].name))
            return run(&commands[i], argc - 1, argv + 1);
    }
    if (!strcmp(first, "install") || !strcmp(first, "uninstall"))
        warn("A game that starts with \"d3dloss COMMAND\" needs no install. For a lasting one, "
             "run: wine x64/d3dloss.exe %s",
             first);
    else if (first[0] != '-')
        return command_play(argv + 1);
    else if (strcmp(first, "--") != 0)
        warn("There is no option \"%s\".", first);
    else if (argc > 2)
        return command_play(argv + 2);
    else
        warn("Name the command that starts the game.");
    return refuse();
}
