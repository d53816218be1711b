#include "cli/common/target.h"

#include "cli/common/dlls.h"
#include "cli/common/file.h"
#include "cli/common/image.h"
#include "cli/common/output.h"
#include "cli/common/record.h"

static uint16_t prefix_machine(void)
{
    BOOL is_wow64;

    if (IsWow64Process(GetCurrentProcess(), &is_wow64) && is_wow64)
        return PE_MACHINE_X64;
    return OWN_MACHINE;
}

struct place system_place(uint16_t machine)
{
    struct place place = {.machine = machine};

    if (machine == prefix_machine())
        path_of_system(&place.folder);
    else
        GetSystemWow64DirectoryW(place.folder.text, PATH_CAPACITY);
    return place;
}

static void locate_prefix(struct target *target)
{
    const struct place wow64 = system_place(PE_MACHINE_X32);
    const struct path dxgi = file_in(&wow64.folder, dll_files[OUR_DXGI], L"");
    const struct path saved = record_folder(&wow64.folder);

    target->places[target->place_count++] = system_place(prefix_machine());
    /* A Wine without 32-bit support may still make the folder. */
    if (prefix_machine() == PE_MACHINE_X64 && (path_exists(&dxgi) || path_exists(&saved)))
        target->places[target->place_count++] = wow64;
}

bool target_locate(struct target *target, const WCHAR *exe)
{
    struct path folder;

    *target = (struct target){0};
    locate_prefix(target);
    if (!exe)
        return true;
    if (!path_from_user(&target->exe, exe))
        return fail_to("use", exe, GetLastError());
    target->game = path_name(target->exe.text);
    if (wcslen(target->exe.text) > LONGEST_FOLDER || wcslen(target->game) >= MAX_PATH)
        return fail_to("use", exe, ERROR_FILENAME_EXCED_RANGE);

    folder = target->exe;
    path_to_folder(&folder);
    if (!wcschr(folder.text, L'\\'))
        wcscat(folder.text, L"\\"); /* "D:" alone is that drive's current folder */
    for (size_t i = 0; i < target->place_count; ++i)
    {
        if (file_is_same(&folder, &target->places[i].folder))
            return fail("%s is in a system folder, whose DLLs serve the whole prefix. Leave out "
                        "--game.",
                        UTF8(target->exe.text));
    }
    target->places[0] = (struct place){.folder = folder};
    target->place_count = 1;
    return true;
}

bool target_inspect(struct target *target)
{
    struct image image;

    if (!target->game)
        return true;
    image = image_inspect(&target->exe);
    if (image.kind == IMAGE_MISSING || image.kind == IMAGE_UNUSABLE)
        return image_fail(&target->exe, &image);
    if (image.kind != IMAGE_PROGRAM)
        return fail("%s is a DLL. Name the game's exe.", UTF8(target->exe.text));
    if (image.machine != PE_MACHINE_X32 && image.machine != PE_MACHINE_X64)
        return fail("%s is for another processor (machine 0x%04x); d3dloss is for x86 and x86-64.",
                    UTF8(target->exe.text), image.machine);
    target->places[0].machine = image.is_any_cpu ? prefix_machine() : image.machine;
    target->is_linked = image.imports_core;
    return true;
}
