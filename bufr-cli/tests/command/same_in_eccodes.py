"""Fail unless ecCodes reads the same from each pair of files: ORIGINAL COPY ORIGINAL COPY..."""

import sys
from collections.abc import Iterator

import eccodes

HEADER_KEYS = [
    "edition",
    "bufrHeaderCentre",
    "bufrHeaderSubCentre",
    "dataCategory",
    "dataSubCategory",
    "masterTablesVersionNumber",
    "localTablesVersionNumber",
    "typicalDate",
    "typicalTime",
    "localSectionPresent",
    "numberOfSubsets",
    "compressedData",
]


def contents(path: str) -> Iterator[dict[str, object]]:
    with open(path, "rb") as file:
        while (handle := eccodes.codes_bufr_new_from_file(file)) is not None:
            found = {key: eccodes.codes_get(handle, key) for key in HEADER_KEYS}
            eccodes.codes_set(handle, "unpack", 1)
            for key in ["unexpandedDescriptors", "numericValues"]:
                found[key] = list(eccodes.codes_get_array(handle, key))
            for key in ["stationOrSiteName", "shortStationName", "stationAcquisition"]:
                if eccodes.codes_is_defined(handle, key):
                    texts = eccodes.codes_get_string_array(handle, key)
                    found[key] = [text.rstrip() for text in texts]
            eccodes.codes_release(handle)
            yield found


def main(paths: list[str]) -> None:
    for original, copy in zip(paths[::2], paths[1::2], strict=True):
        messages = list(zip(contents(original), contents(copy), strict=True))
        assert messages, f"{original}: no message"
        for before, after in messages:
            differing = [key for key in before if before[key] != after[key]]
            assert not differing, f"{original}: {differing}"


if __name__ == "__main__":
    main(sys.argv[1:])
