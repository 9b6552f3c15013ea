#!/usr/bin/env python3
"""A row hook that renames stored files from their content hash to the row's short id.

    keyswap run images --add-column short_id --generate base62:8 \
        --row-hook 'python3 rename-files.py /srv/images' \
        --row-hook-column storage_key --row-hook-column thumbnail_key

Every step can be repeated, so a kill at any point loses no file. Ids differ in case, so the file system must too.
"""
import filecmp
import json
import os
import shutil
import sys
from pathlib import Path

FOLDER = Path(sys.argv[1]).resolve()
SUFFIXES = {"storage_key": "", "thumbnail_key": "-thumb"}


def path_of(name):
    path = (FOLDER / name).resolve()
    if path.parent != FOLDER:
        raise OSError(f"{name} is not in {FOLDER}")
    return path


def renames(row):
    """Each file of the row, as its column, its old name and its new one."""
    for column, suffix in SUFFIXES.items():
        old = row["columns"].get(column)
        if old is not None:
            new = row["new"] + suffix + Path(old).suffix
            if new != old:
                yield column, old, new


def flush(path):
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def prepare(row):
    for _, old, new in renames(row):
        # A file has its new name only once it is whole. The process id keeps a killed run's child out of the way.
        partial = path_of(f"{new}.{os.getpid()}.partial")
        shutil.copyfile(path_of(old), partial)
        flush(partial)
        if not filecmp.cmp(path_of(old), partial, shallow=False):
            raise OSError(f"the copy of {old} differs from it")
        os.replace(partial, path_of(new))
    return {column: new for column, _, new in renames(row)}


def cleanup(row):
    for _, old, new in renames(row):
        # Rows with the same content share a file, so it may be gone already.
        if path_of(new).exists():
            path_of(old).unlink(missing_ok=True)
    return {}


def discard(row):
    for _, _, new in renames(row):
        path_of(new).unlink(missing_ok=True)
    return {}


PHASES = {"prepare": prepare, "cleanup": cleanup, "discard": discard}
for line in sys.stdin.buffer:
    given = json.loads(line)
    try:
        answer = {"set": PHASES[given["phase"]](given)}
    except OSError as error:
        answer = {"error": str(error)}
    print(json.dumps({"new": given["new"], **answer}))
# keyswap commits only after this process has ended well.
flush(FOLDER)
