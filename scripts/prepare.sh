# shellcheck shell=bash disable=SC2034
# Sourced by the other scripts: finds or fetches what Lutin needs on Debian and Ubuntu.
# Elsewhere it changes nothing and leaves the job to an installed Vulkan SDK.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${LUTIN_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/lutin}

say() { printf 'lutin: %s\n' "$*" >&2; }
die() { say "$*"; exit 1; }
has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"
    elif command -v sudo >/dev/null; then sudo "$@"
    else die "this needs root and there is no sudo; run as root: $*"
    fi
}

refresh_package_lists() {
    [ -n "${lists_are_fresh:-}" ] || as_root apt-get update -qq >&2
    lists_are_fresh=1
}

install_missing() {
    local package missing=()
    for package; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} = 0 ] && return
    say "installing with apt-get: ${missing[*]}"
    refresh_package_lists
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# unpack FOLDER PACKAGE...: the packages' files, without installing them.
unpack() {
    local folder=$1 deb
    shift
    say "unpacking into $cache (nothing is installed): $*"
    refresh_package_lists
    rm -rf "$folder" && mkdir -p "$folder"
    (cd "$folder" && "${apt_get:-apt-get}" download -qq -o APT::Sandbox::User="$(id -un)" "$@") >&2
    for deb in "$folder"/*.deb; do dpkg-deb -x "$deb" "$folder"; done
}

# Debian's libshaderc_combined.a lacks glslang and does not link, and building shaderc from source takes
# a quarter of an hour. Merging the archives takes seconds. They stay out of the system's folders, where
# the shaderc crate would find the broken one.
prepare_shaderc() {
    [ -n "${SHADERC_LIB_DIR:-}${VULKAN_SDK:-}" ] && return
    local folder=$cache/shaderc
    if [ ! -f "$folder/libshaderc_combined.a" ]; then
        unpack "$folder/packages" libshaderc-dev glslang-dev spirv-tools
        # Some releases keep the SPIRV-Tools archives in a package of their own.
        if [ -z "$(find "$folder/packages" -name libSPIRV-Tools.a)" ]; then
            unpack "$folder/packages/tools" spirv-tools-dev
        fi
        (
            cd "$folder" || exit
            {
                echo "create merged.a"
                for name in shaderc_combined glslang MachineIndependent GenericCodeGen OSDependent \
                    OGLCompiler SPIRV SPIRV-Tools-opt SPIRV-Tools; do
                    find packages -name "lib$name.a" -printf 'addlib %p\n'
                done
                printf 'save\nend\n'
            } | ar -M
            mv merged.a libshaderc_combined.a
            rm -rf packages
        )
    fi
    export SHADERC_LIB_DIR=$folder
}

prepare_build() {
    command -v cargo >/dev/null || die "cargo was not found; install Rust first"
    # Mesa complains on stderr without it.
    export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-$cache}
    export LUTIN_SPIRV_CACHE=${LUTIN_SPIRV_CACHE:-$cache/spirv}
    has_apt || return 0
    install_missing g++ binutils libvulkan1 mesa-vulkan-drivers \
        libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon0 libxkbcommon-x11-0
    prepare_shaderc
}

# Debian's own validation layer is too old to see hazards between dispatches. Chromium's package carries
# a recent one, and SwiftShader, a second driver with no geometry shaders.
prepare_layer_and_swiftshader() {
    local folder=$cache/vulkan
    if [ ! -f "$folder/layers/validation.json" ]; then
        refresh_package_lists
        if ! apt-cache show chromium-common 2>/dev/null | grep '^Package' >/dev/null; then
            say "no chromium-common here: using the system's validation layer, and lavapipe alone"
            install_missing vulkan-validationlayers
            return
        fi
        unpack "$folder/packages" chromium-common
        mkdir -p "$folder/layers"
        dpkg-deb -f "$folder"/packages/chromium-common*.deb Version >"$folder/version"
        mv "$folder"/packages/usr/lib/chromium/{libVkLayer_khronos_validation.so,libvk_swiftshader.so} "$folder"
        rm -rf "$folder/packages"
        cat >"$folder/swiftshader.json" <<JSON
{ "file_format_version": "1.0.0", "ICD": { "library_path": "./libvk_swiftshader.so", "api_version": "1.3.0" } }
JSON
        cat >"$folder/layers/validation.json" <<JSON
{ "file_format_version": "1.2.0",
  "layer": { "name": "VK_LAYER_KHRONOS_validation", "type": "GLOBAL", "description": "Khronos validation",
    "library_path": "../libVkLayer_khronos_validation.so", "api_version": "1.4.0", "implementation_version": "1",
    "instance_extensions": [ { "name": "VK_EXT_debug_utils", "spec_version": "2" },
                             { "name": "VK_EXT_layer_settings", "spec_version": "2" } ] } }
JSON
    fi
    export VK_LAYER_PATH=$folder/layers
    # At a submission, a layer below this version checks a command buffer's first write against the buffers before it,
    # and overlooks the reads in between. It then reports a write after write where there is none.
    if [ -f "$folder/version" ] && dpkg --compare-versions "$(cat "$folder/version")" lt 156; then
        say "Chromium $(cat "$folder/version") has an older validation layer, so its checks at submission are off"
        export VK_KHRONOS_VALIDATION_SYNCVAL_SUBMIT_TIME_VALIDATION=false
    fi
    swiftshader=$folder/swiftshader.json
}

# Runs apt-get on Debian's backports alone. Its source list, package lists and cache are its own, so the system's are
# not touched. The mirror and the keys are the system's.
backports_apt_get() {
    local folder=$cache/backports mirror suite
    local options=(-o Dir::Etc::SourceList="$folder/sources.list" -o Dir::Etc::SourceParts="$folder/none"
        -o Dir::State::Lists="$folder/lists" -o Dir::Cache="$folder/cache" -o APT::Sandbox::User="$(id -un)")
    # shellcheck disable=SC2016
    read -r mirror suite < <(apt-get indextargets --format '$(REPO_URI) $(CODENAME)' \
        'Label: Debian' 'Identifier: Packages' | grep -v -e '-[a-z]*$') || die "apt knows no Debian mirror"
    mkdir -p "$folder"/{lists/partial,cache,none}
    echo "deb $mirror $suite-backports main" >"$folder/sources.list"
    apt-get "${options[@]}" update -qq --error-on=any && apt-get "${options[@]}" "$@"
}

has_recent_mesa() { dpkg --compare-versions "$(dpkg-query -W -f '${Version}' mesa-vulkan-drivers)" ge 25; }

# Mesa 25 has a current lavapipe, AMD's driver RADV, and a stub of AMD's kernel driver that lets RADV run with no card.
# Debian 13 has it, and Debian 12 has it as a backport. Sets `mesa` to a folder with the two drivers' manifests, and
# their libraries in `lib`. On a system that has no Mesa 25, it leaves `mesa` unset.
prepare_recent_mesa() {
    local folder=$cache/mesa driver
    if [ ! -f "$folder/radeon.json" ]; then
        local packages=(mesa-vulkan-drivers mesa-drm-shim libdrm2 libdrm-amdgpu1)
        if grep -qs '^12\.' /etc/debian_version; then
            apt_get=backports_apt_get unpack "$folder/packages" "${packages[@]}"
        elif has_recent_mesa; then
            unpack "$folder/packages" "${packages[@]}"
        else
            return 0
        fi
        rm -rf "${folder:?}/lib"
        mv "$folder"/packages/usr/lib/*-linux-* "$folder/lib"
        rm -rf "$folder/packages"
        for driver in lvp radeon; do
            cat >"$folder/$driver.json" <<JSON
{ "file_format_version": "1.0.0", "ICD": { "library_path": "./lib/libvulkan_$driver.so", "api_version": "1.4.0" } }
JSON
        done
    fi
    mesa=$folder
}

# Sets `lavapipe` to the manifest of the system's lavapipe, and `swiftshader` where that can be had.
prepare_tests() {
    prepare_build
    has_apt || return 0
    install_missing xvfb xauth xdotool sway spirv-cross libvulkan-dev
    prepare_layer_and_swiftshader
    lavapipe=$(dpkg -L mesa-vulkan-drivers | grep -m1 'lvp_icd.*json$')
}
