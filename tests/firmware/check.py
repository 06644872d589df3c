"""Run each firmware under QEMU, and check its message, flash, stack and symbols."""

import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import eccodes

KIB = 1024
# The most flash that each program may take, by build. A lean build leaves out all that it can.
# A struct for several templates holds the outline of each layout.
WHOLE = {"occultation": 15, "network": 15, "gauge": 12, "stations": 44, "gauge-writer": 5}
MAX_FLASH_KIB = {
    "m3-lean": {"occultation": 10, "gauge": 6, "gauge-writer": 3},
    "m3-whole": WHOLE,
    "m0-lean": {"occultation": 11, "gauge": 7, "gauge-writer": 4},
    "m0-whole": {name: limit + 1 for name, limit in WHOLE.items()},
}
MAX_STACK = {"stations": 4 * KIB}
USUAL_MAX_STACK = 2 * KIB
BOARDS = {"m3": "-M lm3s6965evb", "m0": "-M microbit -global nrf51-soc.sram-size=65536"}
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
EXPECTED["gauge-writer"] = EXPECTED["gauge"]


class Figures(NamedTuple):
    message: bytes
    flash: int
    stack: int
    instructions: int


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True, timeout=120).stdout


def flash(firmware: Path) -> int:
    """Everything that is stored: vectors, code, constants and initial data."""
    text, data = output("size", firmware).splitlines()[1].split()[:2]
    return int(text) + int(data)


def qemu(firmware: Path) -> list[str]:
    board = BOARDS[firmware.parent.name.split("-")[0]]
    options = f"{board} -nographic -nic none -semihosting-config enable=on,target=native"
    return ["qemu-system-arm", *options.split(), "-kernel", str(firmware)]


def emulate(firmware: Path) -> tuple[bytes, int]:
    message, stack = output(*qemu(firmware)).split()[-2:]
    return bytes.fromhex(message), int(stack, 16)


def instructions(firmware: Path) -> int:
    """What the job executes: all that `measured` calls, in a trace of one line for each."""
    is_old = "-singlestep" in output("qemu-system-arm", "-help")
    one_by_one = ["-singlestep"] if is_old else ["-accel", "tcg,one-insn-per-tb=on"]
    with tempfile.NamedTemporaryFile() as trace:
        output(*qemu(firmware), *one_by_one, "-d", "exec,nochain", "-D", trace.name)
        own = [at for at, line in enumerate(trace) if b"8measured" in line]
    return own[-1] + 1 - own[0] - len(own)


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


def measure(firmware: Path) -> Figures:
    message, stack = emulate(firmware)
    return Figures(message, flash(firmware), stack, instructions(firmware))


def check(firmware: Path, figures: Figures, host: Path) -> list[str]:
    build = firmware.parent.name
    name = firmware.name
    faults = misread(name, figures.message)
    if figures.message.hex() != output(host / name).strip():
        faults.append("the host writes other bytes")
    max_flash = MAX_FLASH_KIB[build][name] * KIB
    max_stack = MAX_STACK.get(name, USUAL_MAX_STACK)
    if figures.flash > max_flash:
        faults.append(f"more than {max_flash} octets of flash")
    if figures.stack > max_stack:
        faults.append(f"more than {max_stack} octets of stack")
    symbols = output("readelf", "--syms", "--wide", firmware)
    if "bufr_runtime" not in symbols:
        faults.append("no symbols to check")
    faults += [f"links {symbol}" for symbol in sorted(set(FORBIDDEN_SYMBOL.findall(symbols)))]
    # A program that reads leading values holds their names and units.
    forbidden = [text for text in TABLE_TEXT if (name, text) != ("stations", b"CCITT")]
    faults += [f"holds {text!r}" for text in forbidden if text in firmware.read_bytes()]
    return [f"{build} {name}: {fault}" for fault in faults]


def report(images: Path, figures: dict[tuple[str, str], Figures]) -> None:
    """Each program in its smallest build for the Cortex-M3, and then every build."""
    print(f"{'firmware':<12}{'message':>8}{'flash':>8}{'stack':>8}")
    print(f"{'empty':<12}{'':>8}{flash(images / 'm3-whole' / 'empty'):>8}")
    for name in EXPECTED:
        row = figures.get(("m3-lean", name)) or figures["m3-whole", name]
        print(f"{name:<12}{len(row.message):>8}{row.flash:>8}{row.stack:>8}")
    print(f"\n{'build':<10}{'program':<12}{'flash':>8}{'stack':>8}{'instructions':>14}")
    for (build, name), row in figures.items():
        print(f"{build:<10}{name:<12}{row.flash:>8}{row.stack:>8}{row.instructions:>14}")


def main() -> None:
    images, host = map(Path, sys.argv[1:])
    figures = {}
    faults = []
    for build, names in MAX_FLASH_KIB.items():
        for name in names:
            firmware = images / build / name
            figures[build, name] = measure(firmware)
            faults += check(firmware, figures[build, name], host)
        if emulate(images / build / "omissions")[0].hex() != output(host / "omissions").strip():
            faults.append(f"{build} omissions: the host writes other bytes")
    report(images, figures)
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
