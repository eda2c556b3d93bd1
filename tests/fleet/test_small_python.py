"""Python can be built without its modules for xz and bzip2."""

import bz2
import gzip
import lzma
import subprocess
import sys

from orbit_files import ORBITS, as_tle, zipped

PROGRAM = """
import sys
sys.modules.update(bz2=None, _bz2=None, lzma=None, _lzma=None)
import leo
for path in sys.argv[1:]:
    try:
        print(len(leo.read_fleet(path, hours=1)))
    except ValueError as error:
        print(error)
"""


def test_only_the_files_that_need_a_missing_module_are_refused(root, tmp_path):
    packers = bytes, gzip.compress, zipped, bz2.compress, lzma.compress
    paths = [tmp_path / f"{index}.dat" for index in range(len(packers))]
    for path, pack in zip(paths, packers, strict=True):
        path.write_bytes(pack(as_tle(ORBITS).encode()))
    command = [sys.executable, "-c", PROGRAM, *paths]
    printed = subprocess.check_output(command, text=True, cwd=root)
    *counts, bzip2, xz = printed.splitlines()
    assert counts == ["3", "3", "3"]
    assert "bz2" in bzip2 and "lzma" in xz
