# shellcheck shell=bash disable=SC2034
# The Debian packages that each job needs. Read by ./run and .ci/run.

# cmocka is here because configure has to find it.
BUILD_PACKAGES=(gcc libc6-dev make autoconf automake pkg-config libjansson-dev libxml2-dev
    nettle-dev zlib1g-dev libpng-dev libopenjp2-7-dev libcurl4-openssl-dev libmicrohttpd-dev
    libarchive-dev libsqlite3-dev libpq-dev libinih-dev libseccomp-dev libsystemd-dev
    libcmocka-dev)
EXAMPLE_PACKAGES=(curl jq)
TEST_PACKAGES=(python3 python3-pytest python3-numpy python3-pil libopenjp2-tools grokj2k-tools
    prometheus systemd nginx openssl postgresql python3-jsonschema python3-selenium chromium
    chromium-driver strace procps iproute2)
BENCH_PACKAGES=(wrk)
DEB_PACKAGES=(build-essential debhelper lintian)
FUZZ_PACKAGES=(clang libclang-rt-dev python3-numpy python3-pil)
LINT_PACKAGES=(clang-format clang-tidy shellcheck flake8)

install_packages() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        echo "This is not Debian, so nothing is installed. Kiln needs your system's forms of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0

    echo "Installing: ${missing[*]}"
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs npm packages into a folder. Node from elsewhere than Debian brings its own npm.
install_from_npm() {
    command -v npm >/dev/null || install_packages npm
    npm install --loglevel=error --prefix "$1" --no-save --no-audit --no-fund "${@:2}"
}
