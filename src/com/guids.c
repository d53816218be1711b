/* Defines every GUID that the headers declare. The linker keeps those in use. */
#include <initguid.h>

#include "com/backend.h"
#include "com/direct3d.h"
#include "d3d12/newest.h"

#include <d2d1_1.h>
#include <d3d11on12.h>
