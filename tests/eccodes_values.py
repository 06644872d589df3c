"""Print what ecCodes reads from each file: one line, with `-` for missing and `?` for text."""

import sys
from collections.abc import Iterator

import eccodes


def values(handle: int) -> Iterator[str]:
    eccodes.codes_set(handle, "unpack", 1)
    numbers = iter(eccodes.codes_get_double_array(handle, "numericValues"))
    keys = eccodes.codes_bufr_keys_iterator_new(handle)
    is_text = []
    while eccodes.codes_bufr_keys_iterator_next(keys):
        key = eccodes.codes_bufr_keys_iterator_get_name(keys)
        if key.startswith("#") and "->" not in key:
            is_text.append(eccodes.codes_get_native_type(handle, key) is str)
    eccodes.codes_bufr_keys_iterator_delete(keys)
    if eccodes.codes_get(handle, "compressedData"):
        is_text *= eccodes.codes_get(handle, "numberOfSubsets")
    for text, number in zip(is_text, numbers, strict=True):
        yield "?" if text else "-" if number == eccodes.CODES_MISSING_DOUBLE else repr(float(number))


def main() -> None:
    for path in sys.argv[1:]:
        with open(path, "rb") as file:
            line: list[str] = []
            try:
                while (handle := eccodes.codes_bufr_new_from_file(file)) is not None:
                    line.extend(values(handle))
                    eccodes.codes_release(handle)
            except (eccodes.CodesInternalError, ValueError) as error:
                line = ["!", str(error)]
        print(*line)


if __name__ == "__main__":
    main()
