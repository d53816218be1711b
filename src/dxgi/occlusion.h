/* Tells a factory's listeners whenever one of its swap chains becomes occluded or visible. The
 * watcher polls the windows while there is a listener; Present's answers fill the gaps between. */
#pragma once

#include "com/direct3d.h"
#include "core/listeners.h"

/* One swap chain's part in that, for one factory. */
struct viewport
{
    struct occlusion *occlusion;
    struct list_node node;
    HWND window;
    bool minds_foreground; /* the backend counts a full screen in the background as occluded */
    atomic_bool is_fullscreen;
    atomic_bool is_occluded;  /* what the listeners last heard */
    uint64_t last_foreground; /* guarded by the occlusion's lock */
};

/* The viewport starts zeroed, and is safe to use and clean up in that state. Fails when memory
 * runs out. */
bool viewport_init(struct viewport *viewport, IUnknown *factory, HWND window);
void viewport_cleanup(struct viewport *viewport);
void viewport_note_present(struct viewport *viewport, bool was_occluded);

enum status occlusion_listen(IUnknown *factory, const struct target *target, uint32_t *cookie);
void occlusion_unlisten(IUnknown *factory, uint32_t cookie);
