#include "cli/common/dlls.h"

#include "cli/common/file.h"
#include "cli/common/image.h"
#include "cli/common/output.h"
#include "loader/layout.h"

const WCHAR *const dll_files[] = {CORE_DLL_NAME, L"dxgi.dll", L"d3d11.dll", L"d3d12.dll"};
const WCHAR *const dll_modules[] = {L"d3dloss", L"dxgi", L"d3d11", L"d3d12"};

bool dlls_find_folder(uint16_t machine, struct path *folder)
{
    if (!path_of_module(folder, NULL) || wcslen(folder->text) > LONGEST_FOLDER)
        return fail_to("use the folder of", L"d3dloss.exe", ERROR_FILENAME_EXCED_RANGE);
    path_to_folder(folder);
    if (machine != OWN_MACHINE)
    {
        path_to_folder(folder);
        *folder = file_in(folder, machine == PE_MACHINE_X64 ? L"x64" : L"x32", L"");
    }
    return true;
}

bool dlls_check(const struct path *folder, uint16_t machine)
{
    for (enum our_dll dll = OUR_CORE; dll < OUR_DLL_COUNT; ++dll)
    {
        const struct path path = file_in(folder, dll_files[dll], L"");
        const struct image image = image_inspect(&path);

        if (image.kind == IMAGE_MISSING || image.kind == IMAGE_UNUSABLE)
            image_fail(&path, &image);
        else if (image.kind != (dll == OUR_CORE ? IMAGE_CORE : IMAGE_FRONT) ||
                 image.machine != machine)
            fail("%s is not d3dloss's %s DLL.", UTF8(path.text), machine_name(machine));
        else
            continue;
        return fail("Unpack the whole package, and run d3dloss.exe from there.");
    }
    return true;
}
