/* How an installation lies on disk. The DLL and the installer both go by this. */
#pragma once

#define CORE_DLL_NAME L"d3dloss.dll"
/* Beside our fronts, this folder holds the DLLs that they took the place of. */
#define SAVED_FOLDER_NAME L"d3dloss.saved"
/* The export that tells a front of ours from any other DLL of its name. */
#define FRONT_MARKER "d3dloss_front"
/* The same for d3dloss.dll. */
#define CORE_MARKER "d3dloss_get_version"
