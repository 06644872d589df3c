"""The ground chain against ecCodes."""

from pathlib import Path

import numpy as np
from tools import CORPUS, assert_rounded, bufr, headings, messages

REAL = CORPUS / "cost/cost_v22a_nga1_20210201.dat"


def eccodes_reads_the_real_cost_file() -> None:
    bufr("cost2bufr", REAL, "-g", "-t", "-1:00", "-o", "out")
    [message] = messages("out")
    assert headings("out") == ["ISXD14 EGRR 010300"]
    keys = (
        "edition numberOfSubsets compressedData bufrHeaderCentre bufrHeaderSubCentre "
        "dataCategory internationalDataSubCategory dataSubCategory "
        "masterTablesVersionNumber typicalDate typicalHour"
    )
    assert message.integers(keys) == [4, 16, 1, 74, 34, 0, 14, 14, 13, 20210201, 3]

    names, rows = [], []
    for block in REAL.read_text().split("COST-716")[1:]:
        lines = block.splitlines()
        for line in lines[9:17:2]:
            names.append(f"{lines[1][:4]}-NGA1")
            words = lines[3].split() + line.split()
            rows.append([float(words[at]) for at in (0, 1, 3, 6, 9, 10)])
    latitude, longitude, height, minute, delay, error = np.array(rows).T
    assert message.names() == names
    for key, expected, step in [
        ("latitude", latitude, 1e-5),
        ("longitude", longitude, 1e-5),
        ("heightOfStation", height, 1),
        ("minute", minute, 1e-9),
        ("#1#atmosphericPathDelayInSatelliteSignal", delay / 1000, 1e-9),
        ("#1#estimatedErrorInAtmosphericPathDelay", error / 1000, 1e-9),
    ]:
        assert_rounded(message.values(key), expected, step)
    assert message.integers("timePeriod qualityFlagsForGroundBasedGnssData") == [
        15,
        106,
    ]


def eccodes_reads_slants_and_gradients() -> None:
    bufr("cost2bufr", "a.dat", "-o", "out")
    first = messages("out")[0]
    values = first.values("numericValues").reshape(first.subsets, 175)[0]
    gap = np.nan
    expected = [
        *[2023, 12, 31, 23, 30, 59.66031, 10.7817, 95, 23, 15],
        *[100130, 271.4, 86, 234, 12],
        *[gap, gap, 0, 90, 2.3879, 0.0021],
        *[401, 5, 121.5, 60.1, 2.7553, 0.0034],
        *[402, 17, 300, 35.4, 4.1208, 0.0052],
        *[403, 11, 12.3, 10, gap, 0.0217],
        *[gap] * 6 * 21,
        *[5, -0.00042, 0.00011, 6, 0.00107, 0.00013, 0.1124, 17.6, 17.1],
    ]
    assert_rounded(values[1:], expected, 1e-9)


def real_ground_messages_survive_cost() -> None:
    def observations(path: str) -> list[tuple[str, str]]:
        rows = []
        for message in messages(path):
            values = message.values("numericValues").reshape(message.subsets, 175)
            numbers = [str(row[1:].round(7).tolist()) for row in values]
            rows += list(zip(message.names(), numbers, strict=True))
        return sorted(rows)

    for path in sorted(CORPUS.glob("gnss/*pgps*.bufr")):
        bufr("bufr2cost", path, "-o", "back.dat")
        bufr("cost2bufr", "back.dat", "-o", "again")
        assert observations("again") == observations(str(path)), path


def a_busy_hour_gives_three_messages() -> None:
    block = "COST-716" + REAL.read_text().split("COST-716")[1]
    sample = "".join(block.splitlines(keepends=True)[9:11])
    fifth = sample.replace("  3  0", "  3  5")
    block = block.replace("   4\n", "   5\n").replace(sample, sample + fifth)
    blocks = [block.replace("AASC", f"{number:04}") for number in range(214)]
    Path("busy.dat").write_text("".join(blocks))
    bufr("cost2bufr", "busy.dat", "-o", "out")
    assert [message.subsets for message in messages("out")] == [500, 500, 70]
