"""Expands a xacro file for Clearway, in the messages of text/reader_messages.hpp.

The arguments are the file, and then a name and a value for each of its own arguments.
"""

import sys

# `python -c` would take modules from the working folder.
if sys.path[0] == "":
    del sys.path[0]

import contextlib
import importlib
import io
import os
import re
import struct
import types

CHANNEL = os.dup(1)
os.dup2(2, 1)


def send(kind: bytes, text: str) -> None:
    data = os.fsencode(text) if kind == b"F" else text.encode(errors="replace")
    with os.fdopen(CHANNEL, "wb", closefd=False) as channel:
        channel.write(struct.pack("=cQ", kind, len(data)) + data)


def find(package: str) -> str:
    send(b"F", package)
    kind, size = struct.unpack("=cQ", sys.stdin.buffer.read(9))
    answer = os.fsdecode(sys.stdin.buffer.read(size))
    if kind == b"E":
        raise ValueError(answer)
    return answer


def main() -> None:
    # xacro asks this module of ROS 2 for `$(find ...)`.
    packages = types.ModuleType("ament_index_python.packages")
    vars(packages)["get_package_share_directory"] = find
    sys.modules["ament_index_python"] = types.ModuleType("ament_index_python")
    sys.modules[packages.__name__] = packages
    try:
        xacro = importlib.import_module("xacro")
    except ImportError:
        send(b"E", f"xacro is not installed; run `{sys.executable} -m pip install xacro`")
        return
    remarks = io.StringIO()
    try:
        with contextlib.redirect_stderr(remarks), contextlib.redirect_stdout(remarks):
            arguments = dict(zip(sys.argv[2::2], sys.argv[3::2], strict=True))
            text = xacro.process_file(sys.argv[1], mappings=dict(arguments)).toxml()
    except Exception as error:  # noqa: BLE001, since a file's own code may raise anything.
        files = [name for name in xacro.filestack or [] if name and name != sys.argv[1]]
        place = f" (in {files[-1]})" if files else ""
        send(b"E", "xacro: " + " ".join((str(error) or repr(error)).split()) + place)
        return
    if remark := " ".join(re.sub(r"\x1b\[[0-9;]*m", "", remarks.getvalue()).split()):
        send(b"W", "xacro: " + remark)
    sources = ""
    for name in [sys.argv[1], *xacro.all_includes]:
        with open(name, encoding="utf-8", errors="replace") as source:
            sources += source.read()
    for name in arguments:
        if not re.search(r"arg\W+(name\W+)?" + re.escape(name) + r"(?![\w-])", sources):
            send(b"U", name)
    for name in re.findall(r"""<(?:xacro:)?macro\s[^>]*?\bname\s*=\s*["']([^"']+)""", sources):
        send(b"M", name)
    send(b"X", text)


main()
