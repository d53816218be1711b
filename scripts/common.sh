# shellcheck shell=bash
# Sourced by the other scripts.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${D3DLOSS_BUILD:-$root/build}

say() { printf '%s\n' "$*" >&2; }
die() { say "$(basename "$0"): $*"; exit 2; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
is_debian() { [ -f /etc/debian_version ]; }

# Installs those of these Debian packages that are missing.
need() {
    local package missing=()
    if ! is_debian; then
        say "This needs your distribution's counterparts of these Debian packages: $*"
        return
    fi
    for package; do
        [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
            missing+=("$package")
    done
    [ ${#missing[@]} != 0 ] || return 0
    say "Installing ${missing[*]}"
    as_root apt-get -qq update || say "Some package lists could not be updated; going on."
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get -qq install --no-install-recommends "${missing[@]}" >/dev/null
}

need_compilers() {
    need meson ninja-build pkg-config gcc libc6-dev libvulkan-dev directx-headers-dev libjansson-dev \
        gcc-mingw-w64-x86-64-win32 gcc-mingw-w64-i686-win32
}

# Debian's source package has upstream's own tarball, so the wrap works with only a mirror in
# reach. Meson checks its hash, and downloads it itself if this finds nothing.
fetch_cmocka() {
    local file=$root/subprojects/packagecache/cmocka-1.1.5.tar.xz
    if [ -f "$file" ] || ! is_debian; then return; fi
    fetch_from_debian c/cmocka/cmocka_1.1.5.orig.tar.xz "$file" || true
}

# Usage: fetch_from_debian PATH-IN-THE-POOL FILE
fetch_from_debian() {
    mkdir -p "$(dirname "$2")"
    /usr/lib/apt/apt-helper -qq -o APT::Sandbox::User="$(id -un)" download-file \
        "$(debian_mirror)/pool/main/$1" "$2" || { rm -f "$2" && false; }
}

debian_mirror() {
    # shellcheck disable=SC2016 # apt expands this
    local format='$(REPO_URI)'
    [ -n "$(apt-get indextargets --format "$format" 'Label: Debian')" ] || as_root apt-get -qq update >&2 || true
    apt-get indextargets --format "$format" 'Label: Debian' | sed -n '1s,/$,,p'
}

# Usage: compile FOLDER ARCH [MESON OPTION...] [-- TARGET...]. Quiet unless it fails.
compile() {
    local folder=$build/$1 arch=$2 options=(-Dlauncher=true) wanted
    shift 2
    while [ $# != 0 ] && [ "$1" != -- ]; do options+=("$1") && shift; done
    # A folder that was set up in another way begins again. The warnings change no output.
    wanted=${options[*]/-Dwerror=*/}
    mkdir -p "$build"
    say "Building $folder"
    if ! {
        if [ "$(cat "$folder/options" 2>/dev/null)" != "$wanted" ]; then
            rm -rf "$folder/meson-private" "$folder/build.ninja"
            meson setup "$folder" "$root" --cross-file "$root/cross/$arch.ini" "${options[@]}" &&
                echo "$wanted" >"$folder/options"
        fi && ninja -C "$folder" "${@:2}"
    } >"$folder.log" 2>&1; then
        cat "$folder.log" >&2
        die "the build failed"
    fi
}

# Usage: compile_tests [TARGET...]. The tests, the examples, and DLLs to run them with.
compile_tests() {
    need_compilers
    need libcmocka-dev
    fetch_cmocka
    compile test x64 -Dtests=true -Dwerror=true -- "$@"
}

# The simulated kernel, with the headers of the Linux that its drivers were built for.
compile_kernel() {
    local system
    system=$("$root/scripts/debian13-root")
    mkdir -p "$build/test/kernel-headers"
    ln -sfn "$system/usr/include/drm" "$build/test/kernel-headers/drm"
    compile_tests tests/kernel/libkernel.so
}

can_run_32_bits() {
    need libc6-i386
    /lib32/libc.so.6 >/dev/null 2>&1
}

# The build folder with a backend's tests.
tests_of() { if [[ $1 = *-x32 ]]; then echo "$build/test-x32"; else echo "$build/test"; fi; }

# Usage: with_harness BACKEND COMMAND... For Python that uses tests/harness/sandbox.py.
with_harness() {
    TEST_BUILD=$(tests_of "$1") PYTHONPATH=$root/tests/harness PYTHONDONTWRITEBYTECODE=1 \
        "$root/scripts/with-backend" "$@"
}
