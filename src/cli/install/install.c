/* The commands install and uninstall. */
#include "base/nt.h"
#include "cli/commands.h"
#include "cli/common/dlls.h"
#include "cli/common/file.h"
#include "cli/common/image.h"
#include "cli/common/output.h"
#include "cli/common/reach.h"
#include "cli/common/record.h"
#include "cli/install/folder.h"
#include "cli/install/overrides.h"

/* The mutex is held until the process ends. */
static bool begin(struct target *target, const struct options *options)
{
    HANDLE mutex;

    if (!nt_is_wine())
        return fail("This is not Wine. Windows reports device removal itself.");
    if (!(mutex = CreateMutexW(NULL, FALSE, L"Global\\d3dloss-install")) ||
        WaitForSingleObject(mutex, INFINITE) == WAIT_FAILED)
        return fail_to("lock", L"the prefix", GetLastError());
    if (!target_locate(target, options->game))
        return false;
    if (record_is_on_loan(&target->places[0].folder))
        return fail("A game that the Linux command d3dloss started has this prefix's DLLs. End it, "
                    "or if it was killed, run \"d3dloss clean PREFIX\".");
    return overrides_check();
}

static enum exit_code refuse(void)
{
    fail("Nothing was changed.");
    return CODE_FAILED;
}

static enum exit_code stop_midway(void)
{
    fail("Stopped partway. Programs still work; put the cause right, then run install or "
         "uninstall.");
    return CODE_FAILED;
}

/* A build for one architecture, as "meson install" makes, still serves that one. */
static bool drop_places_without_dlls(struct target *target)
{
    for (size_t i = 0; target->place_count == 2 && i < 2; ++i)
    {
        const uint16_t machine = target->places[i].machine;
        struct path source;

        if (!dlls_find_folder(machine, &source))
            return false;
        if (path_exists(&source))
            continue;
        say("There is no folder %s, so %s programs are left as they are.", UTF8(source.text),
            machine_name(machine));
        target->places[0] = target->places[1 - i];
        target->place_count = 1;
    }
    return true;
}

static bool prepare(const struct target *target)
{
    struct path sources[ARRAY_SIZE(target->places)];
    bool is_ready = true;

    for (size_t i = 0; i < target->place_count; ++i)
    {
        const struct place *place = &target->places[i];

        if (!dlls_find_folder(place->machine, &sources[i]) ||
            !dlls_check(&sources[i], place->machine) || !folder_check(place))
            return false;
    }
    for (size_t i = 0; is_ready && i < target->place_count; ++i)
        is_ready = folder_prepare(&target->places[i].folder, &sources[i]);
    for (size_t i = 0; !is_ready && i < target->place_count; ++i)
        folder_tidy(&target->places[i].folder);
    return is_ready;
}

static void say_limits(const struct target *target)
{
    struct path real;

    if (reach_find_real_game(target, &real))
        say("Warning: %s probably only starts the game, which is then not covered. Run: wine "
            "d3dloss.exe install --game \"%s\"",
            UTF8(target->game), UTF8(real.text));
    say("This covers only programs in that folder that load Direct3D by name. The Linux command "
        "\"d3dloss\" covers all.\n"
        "With Proton and PROTON_USE_WINED3D=1, set the game's launch options to:\n"
        "  WINEDLLOVERRIDES=\"d3d11,d3d12,dxgi=n,b\" %%command%%\n"
        "Clearing them does not turn d3dloss off; only \"uninstall --game\" does.");
}

enum exit_code command_install(const struct options *options)
{
    struct target target = {0};

    if (!begin(&target, options) || !target_inspect(&target) ||
        !drop_places_without_dlls(&target) || !prepare(&target))
        return refuse();
    for (size_t i = 0; i < target.place_count; ++i)
    {
        const struct place *place = &target.places[i];

        if (!folder_commit(&place->folder, target.game))
            return stop_midway();
        say("Installed the %s DLLs in %s.", machine_name(place->machine), UTF8(place->folder.text));
    }
    if (!overrides_set(&target))
        return stop_midway();
    say("Set the overrides for %s.", target.game ? UTF8(target.game) : "this prefix");
    if (target.game)
        say_limits(&target);
    return CODE_DONE;
}

static bool check_removal(const struct target *target)
{
    bool is_known = overrides_are_set(target);

    for (size_t i = 0; i < target->place_count; ++i)
    {
        const struct place any_machine = {.folder = target->places[i].folder};

        if (!record_exists(&any_machine.folder))
            continue;
        if (!folder_check(&any_machine))
            return false;
        is_known = !target->game || is_known || record_has_game(&any_machine.folder, target->game);
    }
    /* A game that has been deleted can be uninstalled, but a mistyped path must not pass. */
    if (target->game && !is_known)
    {
        struct target inspected = *target;

        return target_inspect(&inspected);
    }
    return true;
}

/* "is_left" is set if fronts stay that no install accounts for. */
static bool remove_from(const struct path *folder, const WCHAR *game, bool *is_left)
{
    struct path other;

    if (!record_exists(folder))
    {
        folder_tidy(folder);
        if (!folder_has_front(folder))
        {
            say("d3dloss is not installed in %s.", UTF8(folder->text));
            return true;
        }
        *is_left = true;
        fail("%s has DLLs of d3dloss but no record of an install, so they stay. Delete them by "
             "hand%s.",
             UTF8(folder->text), game ? "" : ", then get Wine's back with \"wineboot -u\"");
        return true;
    }
    if (game && record_find_other_game(folder, game, &other))
    {
        say("The DLLs stay, for %s.", UTF8(other.text));
        return record_remove_game(folder, game);
    }
    if (!folder_restore(folder))
        return false;
    folder_tidy(folder);
    say("Removed d3dloss from %s.", UTF8(folder->text));
    return true;
}

enum exit_code command_uninstall(const struct options *options)
{
    struct target target = {0};
    bool is_left = false;

    if (!begin(&target, options) || !check_removal(&target))
        return refuse();
    for (size_t i = 0; i < target.place_count; ++i)
    {
        if (!remove_from(&target.places[i].folder, target.game, &is_left))
            return stop_midway();
    }
    if (!overrides_restore(&target))
        return stop_midway();
    return is_left ? CODE_FAILED : CODE_DONE;
}
