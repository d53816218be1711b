/* ID3D11Fence. It has no Signal; the backend fires its earlier waits when the tap reports the
 * semaphore's value as UINT64_MAX. */
#include "com/fence.h"
#include "d3d11/private.h"

static struct hook_set set;

DEFINE_FENCE_HOOKS(set, ID3D11Fence, d3d11_fence_methods, NULL)

static const struct hook hooks[] = {FENCE_HOOKS(ID3D11Fence)};
static struct hook_set set = HOOK_SET(hooks);

HRESULT d3d11_adopt_fence(IUnknown *parent, IUnknown *fence)
{
    return binding_add_fence(parent, fence, &IID_ID3D11Fence, &set);
}
