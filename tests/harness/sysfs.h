/* The kernel's part, in the folders that scripts/with-backend has put in the place of sysfs. Every
 * program of the prefix sees them. */
#pragma once

#include "harness/test.h"

static inline void sysfs_set_present(const WCHAR *slot, bool is_present)
{
    WCHAR here[128], away[128];

    wsprintfW(here, L"\\\\?\\unix\\sys\\bus\\pci\\devices\\%s\\drm", slot);
    wsprintfW(away, L"\\\\?\\unix\\sys\\bus\\pci\\devices\\%s\\away", slot);
    MoveFileW(is_present ? away : here, is_present ? here : away);
    assert_int_equal(GetFileAttributesW(here) != INVALID_FILE_ATTRIBUTES, is_present);
}
