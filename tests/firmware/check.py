"""Run each firmware under QEMU, and check its message, flash, stack and symbols."""

import math
import re
import subprocess
import sys
from pathlib import Path

import eccodes

# The limits in octets. A struct for several templates holds the outline of each layout.
MAX_FLASH = {"stations": 44 * 1024}
MAX_STACK = {"stations": 4 * 1024}
USUAL_MAX_FLASH = 16 * 1024
USUAL_MAX_STACK = 2 * 1024
FORBIDDEN_SYMBOL = re.compile(r"__rust_alloc|malloc|__aeabi_(?:[df]|u?[il]2[df])|__\w+[sd]f[23]\b")
TABLE_TEXT = [b"Bending angle", b"Atmospheric path delay", b"Latitude (", b"CCITT", b"Code table"]

# What each job puts in, by ecCodes' names: the number of values, the first and the last.
EXPECTED: dict[str, dict[str, tuple[int, float, float]]] = {
    "occultation": {
        "impactParameter": (600, 6_380_000, 6_429_750),
        "#1#bendingAngle": (1, 0.02, 0.02),
        "#1199#bendingAngle": (1, 0.00010199, 0.00010199),
        "height": (150, 0, 44_700),
        "#199#airTemperature": (1, 223.8, 223.8),
    },
    "network": {
        "latitude": (16, 50, 65),
        "#1#atmosphericPathDelayInSatelliteSignal": (16, 2.3, 2.405),
    },
    "gauge": {
        "airTemperature": (1, 288.15, 288.15),
        "nonCoordinatePressure": (2, 101_320, 101_290),
    },
    "stations": {
        "airTemperature": (1, 271.35, 271.35),
        "#1#heightOfSensorAboveLocalGroundOrDeckOfMarinePlatform": (1, 2, 2),
        "latitude": (1, 47.37793, 47.37793),
        "wigosIssuerOfIdentifier": (1, 20_000, 20_000),
    },
}


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True, timeout=120).stdout


def flash(firmware: Path) -> int:
    """Everything that is stored: vectors, code, constants and initial data."""
    text, data = output("size", firmware).splitlines()[1].split()[:2]
    return int(text) + int(data)


def emulate(firmware: Path) -> tuple[bytes, int]:
    board = "-M lm3s6965evb -nographic -nic none -semihosting-config enable=on,target=native"
    message, stack = output("qemu-system-arm", *board.split(), "-kernel", firmware).split()[-2:]
    return bytes.fromhex(message), int(stack, 16)


def misread(name: str, message: bytes) -> list[str]:
    handle = eccodes.codes_new_from_message(message)
    eccodes.codes_set(handle, "unpack", 1)
    faults = []
    for key, expected in EXPECTED[name].items():
        values = eccodes.codes_get_double_array(handle, key)
        found = (len(values), values[0], values[-1])
        if not all(map(math.isclose, found, expected)):
            faults.append(f"ecCodes reads {found} for {key}, not {expected}")
    return faults


def check(name: str, board: Path, host: Path) -> list[str]:
    firmware = board / name
    message, stack = emulate(firmware)
    print(f"{name:<12}{len(message):>8}{flash(firmware):>8}{stack:>8}")
    faults = misread(name, message)
    if message.hex() != output(host / name).strip():
        faults.append("the host writes other bytes")
    max_flash = MAX_FLASH.get(name, USUAL_MAX_FLASH)
    max_stack = MAX_STACK.get(name, USUAL_MAX_STACK)
    if flash(firmware) > max_flash:
        faults.append(f"more than {max_flash} octets of flash")
    if stack > max_stack:
        faults.append(f"more than {max_stack} octets of stack")
    symbols = output("readelf", "--syms", "--wide", firmware)
    if "bufr_runtime" not in symbols:
        faults.append("no symbols to check")
    faults += [f"links {symbol}" for symbol in sorted(set(FORBIDDEN_SYMBOL.findall(symbols)))]
    # A program that reads leading values holds their names and units.
    forbidden = [text for text in TABLE_TEXT if (name, text) != ("stations", b"CCITT")]
    faults += [f"holds {text!r}" for text in forbidden if text in firmware.read_bytes()]
    return [f"{name}: {fault}" for fault in faults]


def main() -> None:
    board, host = map(Path, sys.argv[1:])
    print(f"{'firmware':<12}{'message':>8}{'flash':>8}{'stack':>8}")
    print(f"{'empty':<12}{'':>8}{flash(board / 'empty'):>8}")
    faults = [fault for name in EXPECTED for fault in check(name, board, host)]
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
