# Shared by the scripts: finds or installs QGIS, and makes the Python environments. Sourced, not run.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CACHE=${WINDKRIGE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/windkrige}
LOCKS=$ROOT/scripts/locks
# Only the distribution's Python imports qgis, and another may come first on PATH.
SYSTEM_PYTHON=${QGIS_PYTHON:-/usr/bin/python3}
QGIS_PACKAGES=(qgis python3-qgis qgis-providers python3-scipy python3-pandas python3-pyproj
    python3-matplotlib libopenblas0-pthread fonts-dejavu-core gdal-bin)

has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

install_packages() {
    local missing=() package as_root=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing with apt-get, which takes a few minutes: ${missing[*]}"
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# make_environment NAME PYTHON "VENV OPTIONS" PIP_ARGUMENT...
make_environment() {
    local folder=$CACHE/$1 python=$2 options=$3
    shift 3
    "$folder/bin/python" -m pip --version >/dev/null 2>&1 || "$python" -m venv --clear $options "$folder"
    "$folder/bin/python" -m pip install --quiet --disable-pip-version-check "$@"
}

# make_locked_environment NAME PYTHON "VENV OPTIONS": exactly what scripts/locks/NAME.txt lists.
make_locked_environment() {
    make_environment "$@" --no-deps -r "$LOCKS/$1.txt"
}

# run_tests ENVIRONMENT PYTEST_ARGUMENT...
run_tests() {
    # BLAS's threads would only wait for the other test process.
    OPENBLAS_NUM_THREADS=1 "$CACHE/$1/bin/python" -m pytest -q -n 2 "${@:2}"
}

# "core" has no QGIS and recent libraries; "qgis" has the distribution's.
prepare_environments() {
    if has_apt; then
        install_packages "${QGIS_PACKAGES[@]}" python3-venv python3-wheel python3-setuptools git xvfb xauth
    fi
    if ! "$SYSTEM_PYTHON" -c 'import qgis.core' 2>/dev/null; then
        echo "$SYSTEM_PYTHON cannot import qgis. Install QGIS 3.22 or later, and set QGIS_PYTHON to its Python." >&2
        exit 1
    fi
    make_locked_environment core "$SYSTEM_PYTHON" ""
    make_locked_environment qgis "$SYSTEM_PYTHON" --system-site-packages
}
