# shellcheck shell=bash disable=SC2034
# The Debian packages that each job needs. Read by ./run and .ci/run.

# cmocka is here because configure has to find it.
BUILD_PACKAGES=(gcc libc6-dev make autoconf automake pkg-config libjansson-dev libxml2-dev
    nettle-dev zlib1g-dev libpng-dev libopenjp2-7-dev libcurl4-openssl-dev libmicrohttpd-dev
    libarchive-dev libsqlite3-dev libpq-dev libinih-dev libseccomp-dev libsystemd-dev
    libcmocka-dev)
EXAMPLE_PACKAGES=(curl jq)
TEST_PACKAGES=(python3 python3-pytest python3-pytest-xdist python3-numpy python3-pil
    libopenjp2-tools prometheus systemd nginx openssl postgresql python3-jsonschema
    python3-selenium chromium chromium-driver strace procps iproute2)
# Debian 13 does not have this other JPEG 2000 decoder.
SECOND_OPINION_PACKAGES=(grokj2k-tools)
BENCH_PACKAGES=(wrk)
DEB_PACKAGES=(build-essential debhelper lintian)
FUZZ_PACKAGES=(clang libclang-rt-dev python3-numpy python3-pil)
LINT_PACKAGES=(clang-format clang-tidy shellcheck flake8)

is_debian() {
    command -v dpkg-query >/dev/null && command -v apt-get >/dev/null
}

is_installed() {
    dpkg-query -W -f '${Status}' "$1" 2>/dev/null | grep -q 'ok installed'
}

apt_get() {
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get "$@"
}

install_packages() {
    if ! is_debian; then
        echo "This is not Debian, so nothing is installed. Kiln needs your system's forms of: $*" >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0

    echo "Installing: ${missing[*]}"
    apt_get update
    apt_get install -y --no-install-recommends "${missing[@]}"
}

is_offered() {
    apt-get install --simulate "$1" >/dev/null 2>&1
}

# For packages that a job can do without. It follows install_packages, which reads apt's lists.
install_if_offered() {
    local package
    for package in "$@"; do
        if is_debian && is_offered "$package"; then
            install_packages "$package"
        else
            echo "SKIPPED: this system does not offer $package, so what needs it is left out."
        fi
    done
}

# The file that tells pkg-config where units go has had a package of its own since Debian 13.
install_systemd_paths() {
    if pkg-config --exists systemd; then
        return
    elif is_offered systemd-dev; then
        install_packages systemd-dev
    else
        install_packages systemd
    fi
}

# Installs npm packages into a folder, unless that very list is there already. Node from elsewhere
# than Debian brings its own npm.
install_from_npm() {
    local folder=$1 packages=("${@:2}")
    command -v npm >/dev/null || install_packages npm
    [ "$(cat "$folder/installed" 2>/dev/null)" != "${packages[*]}" ] || return 0
    echo "Installing from npm: ${packages[*]}"
    npm install --loglevel=error --prefix "$folder" --no-save --no-audit --no-fund "${packages[@]}"
    echo "${packages[*]}" >"$folder/installed"
}
