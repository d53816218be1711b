/* What kind of program or DLL a file is. */
#pragma once

#include "base/path.h"
#include "cli/common/pe.h"

enum image_kind
{
    IMAGE_MISSING,
    IMAGE_UNUSABLE, /* unreadable, or no PE file */
    IMAGE_PROGRAM,
    IMAGE_FRONT,
    IMAGE_CORE,
    IMAGE_WINES_DLL,
    IMAGE_OTHER_DLL, /* DXVK, vkd3d-proton or a proxy */
};

struct image
{
    enum image_kind kind;
    uint16_t machine;
    bool is_any_cpu, imports_core, imports_direct3d;
    DWORD error;        /* why it could not be read */
    const char *defect; /* or why it is no PE file */
};

struct image image_inspect(const struct path *path);
/* Says why an image is missing or unusable, and returns false. */
bool image_fail(const struct path *path, const struct image *image);
const char *machine_name(uint16_t machine);
