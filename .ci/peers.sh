# Source this to get ecCodes 2.50 and the other Python peers, in a virtual environment under target/.
# It puts their commands on PATH, and sets ECCODES_LIBRARY and BUFR_SHARED.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export BUFR_SHARED=${BUFR_SHARED:-$root/../shared}
peers=$root/target/peers

if ! cmp -s "$root/.ci/requirements.txt" "$peers/requirements.txt"; then
    python3 -m venv "$peers"
    "$peers/bin/pip" install --quiet --disable-pip-version-check -r "$root/.ci/requirements.txt" >&2
    cp "$root/.ci/requirements.txt" "$peers/"
fi

packages=$("$peers/bin/python" -c 'import sysconfig; print(sysconfig.get_path("platlib"))')
chmod +x "$packages"/eccodeslib/bin/*
export PATH=$peers/bin:$packages/eccodeslib/bin:$PATH
export LD_LIBRARY_PATH=$packages/eccodeslib/lib64:$packages/eckitlib/lib64${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
export ECCODES_LIBRARY=$packages/eccodeslib/lib64/libeccodes.so
