/* How an installation lies on disk. The DLL, the installer and the Linux command all go by this. */
#pragma once

/* In the order of installation: the fronts import the core. */
enum our_dll
{
    OUR_CORE,
    OUR_DXGI,
    OUR_D3D11,
    OUR_D3D12,
    OUR_DLL_COUNT,
    OUR_FIRST_FRONT = OUR_DXGI,
};

#define CORE_DLL_NAME L"d3dloss.dll"
/* Beside our fronts, this folder holds the DLLs that they took the place of. */
#define SAVED_FOLDER "d3dloss.saved"
#define SAVED_FOLDER_NAME L"" SAVED_FOLDER
/* While the Linux command has lent our DLLs to a system folder, this one in it holds what is to be
 * put back. */
#define LOAN_FOLDER "d3dloss.loan"
#define LOAN_FOLDER_NAME L"" LOAN_FOLDER
/* What the Linux command appends to WINEDLLOVERRIDES. */
#define LOAN_OVERRIDES "dxgi.dll,d3d11.dll,d3d12.dll=n,b"
/* The export that tells a front of ours from any other DLL of its name. */
#define FRONT_MARKER "d3dloss_front"
/* The same for d3dloss.dll. */
#define CORE_MARKER "d3dloss_get_version"
