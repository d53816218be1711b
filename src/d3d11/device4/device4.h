/* ID3D11Device4 for Wine before 10.9, which ends at ID3D11Device2. Programs ask for it to register
 * their event, but also to learn which version to use, so all of it must work. */
#pragma once

#include "com/direct3d.h"

/* It shares the identity and the count of the backend's device. */
struct device4
{
    ID3D11Device4 ID3D11Device4_iface;
    ID3D11Device2 *inner; /* holds no reference */
};

void device4_init(struct device4 *device4, ID3D11Device2 *inner);
