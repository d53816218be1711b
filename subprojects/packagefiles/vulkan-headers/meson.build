project('vulkan-headers', version: '1.4.309')

include_folder = meson.current_source_dir() / 'include'
