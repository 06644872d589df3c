"""For each pair of files, print what ecCodes reads differently from the second message.

A line has the name of each header key that differs, and the new value of each number or text that does.
"""

import sys
from typing import Any

import eccodes


def read(path: str) -> tuple[dict[str, Any], list[float], list[str]]:
    with open(path, "rb") as file:
        handle = eccodes.codes_bufr_new_from_file(file)
    header = {}
    keys = eccodes.codes_bufr_keys_iterator_new(handle)
    while eccodes.codes_bufr_keys_iterator_next(keys):
        key = eccodes.codes_bufr_keys_iterator_get_name(keys)
        header[key] = list(eccodes.codes_get_array(handle, key))
    eccodes.codes_bufr_keys_iterator_delete(keys)
    eccodes.codes_set(handle, "skipExtraKeyAttributes", 1)
    eccodes.codes_set(handle, "unpack", 1)
    numbers = eccodes.codes_get_double_array(handle, "numericValues").tolist()
    has_texts = eccodes.codes_get_size(handle, "stringValues") > 0
    texts = eccodes.codes_get_string_array(handle, "stringValues") if has_texts else []
    eccodes.codes_release(handle)
    return header, numbers, texts


def changes(old_path: str, new_path: str) -> list[str]:
    old_header, old_numbers, old_texts = read(old_path)
    new_header, new_numbers, new_texts = read(new_path)
    found = [key for key in old_header | new_header if old_header.get(key) != new_header.get(key)]
    if (len(old_numbers), len(old_texts)) != (len(new_numbers), len(new_texts)):
        return [*found, "the number of values"]
    found += [f"{new:.10g}" for old, new in zip(old_numbers, new_numbers, strict=True) if old != new]
    found += [repr(new) for old, new in zip(old_texts, new_texts, strict=True) if old != new]
    return found


def main() -> None:
    for old_path, new_path in zip(sys.argv[1::2], sys.argv[2::2], strict=True):
        print(*changes(old_path, new_path))


if __name__ == "__main__":
    main()
