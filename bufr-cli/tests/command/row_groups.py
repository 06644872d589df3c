"""Fail unless Parquet has the rows of CSV, however many there are: BUFR_COMMAND LARGE_FILE"""

import subprocess
import sys

import pyarrow
import pyarrow.csv
import pyarrow.parquet


def row_groups(bufr: str, path: str, *flags: str) -> int:
    def decode(form: str) -> pyarrow.BufferReader:
        command = [bufr, "decode", path, "--threads", "2", "--format", form, *flags]
        return pyarrow.BufferReader(subprocess.run(command, check=True, capture_output=True).stdout)

    file = pyarrow.parquet.ParquetFile(decode("parquet"))
    options = pyarrow.csv.ConvertOptions(column_types=file.schema_arrow)
    assert pyarrow.csv.read_csv(decode("csv"), convert_options=options).equals(file.read())
    return int(file.num_row_groups)


if __name__ == "__main__":
    command, large_file = sys.argv[1:]
    assert row_groups(command, large_file) > 1
    assert row_groups(command, large_file, "--area", "10,46,11,47") == 1
    assert row_groups(command, large_file, "--station", "NONE") == 0
