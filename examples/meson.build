example = executable('recover', 'main.c', 'd3d11.c', 'd3d12.c', 'dred.c', 'hang.c',
  dependencies: header_deps + [
    cc.find_library('d3d11'),
    cc.find_library('d3d12'),
    cc.find_library('d3dcompiler'),
    cc.find_library('dxgi'),
  ])
