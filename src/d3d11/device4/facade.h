/* The newer interface of an object that has only the older. A facade shares the object's identity,
 * count and life. The backend must never see one; see unwrap.h. */
#pragma once

#include "com/direct3d.h"

enum facade_kind
{
    FACADE_CONTEXT,
    FACADE_QUERY,
    FACADE_RASTERIZER_STATE,
    FACADE_RENDER_TARGET_VIEW,
    FACADE_SHADER_RESOURCE_VIEW,
    FACADE_TEXTURE_2D,
    FACADE_TEXTURE_3D,
    FACADE_UNORDERED_ACCESS_VIEW,
    FACADE_KIND_COUNT,
};

/* The object's facade, which takes over the caller's reference. Null when memory runs out. */
IUnknown *facade_of(enum facade_kind kind, ID3D11DeviceChild *object);
/* The object behind a facade. Any other, or null, is given back. */
IUnknown *facade_unwrap(IUnknown *object);
