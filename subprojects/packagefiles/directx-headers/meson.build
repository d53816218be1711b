# Takes the place of upstream's build, which also makes C++ libraries that we have no use for.
project('directx-headers', version: '1.614.1')

include_folder = meson.current_source_dir() / 'include'
