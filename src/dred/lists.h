/* Breadcrumbs: the hooks of command lists and queues. Without memory, an object goes unfollowed. */
#pragma once

#include "dred/state.h"

/* "is_open" says whether it is recording already. */
void lists_adopt_list(struct dred *dred, IUnknown *object, bool is_open);
void lists_adopt_queue(struct dred *dred, IUnknown *object);
