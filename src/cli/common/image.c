#include "cli/common/image.h"

#include "cli/common/file.h"
#include "cli/common/output.h"
#include "loader/layout.h"

static enum image_kind classify(const struct pe *pe)
{
    if (!pe->is_dll)
        return IMAGE_PROGRAM;
    if (pe_exports(pe, FRONT_MARKER))
        return IMAGE_FRONT;
    if (pe_exports(pe, CORE_MARKER))
        return IMAGE_CORE;
    return pe->is_wines ? IMAGE_WINES_DLL : IMAGE_OTHER_DLL;
}

struct image image_inspect(const struct path *path)
{
    struct mapping mapping;
    struct image image = {.kind = IMAGE_UNUSABLE, .error = file_map(path, &mapping)};
    struct pe pe;

    if (image.error == ERROR_FILE_NOT_FOUND || image.error == ERROR_PATH_NOT_FOUND)
        image.kind = IMAGE_MISSING;
    if (!image.error && !(image.defect = pe_parse(&pe, mapping.data, mapping.size)))
    {
        image.kind = classify(&pe);
        image.machine = pe.machine;
        image.is_any_cpu = pe.is_any_cpu;
        image.imports_core = pe_imports(&pe, UTF8(CORE_DLL_NAME));
        image.imports_direct3d = pe_imports(&pe, "dxgi.dll") || pe_imports(&pe, "d3d11.dll") ||
                                 pe_imports(&pe, "d3d12.dll");
    }
    file_unmap(&mapping);
    return image;
}

bool image_fail(const struct path *path, const struct image *image)
{
    if (image->error)
        return fail_to("read", path->text, image->error);
    return fail("%s is no Windows program or DLL: %s.", UTF8(path->text), image->defect);
}

const char *machine_name(uint16_t machine)
{
    if (machine == PE_MACHINE_X64)
        return "64-bit";
    return machine == PE_MACHINE_X32 ? "32-bit" : "non-x86";
}
