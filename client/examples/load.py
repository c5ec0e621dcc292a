#!/usr/bin/python3
"""Graphs the load average over the socket. Usage: load.py [DISPLAY [SAMPLES]]"""
import json
import os
import socket
import sys
import time
from typing import BinaryIO


def call(stream: BinaryIO, method: str, **params: object) -> None:
    request = {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}
    stream.write(json.dumps(request).encode() + b"\n")
    stream.flush()
    reply = json.loads(stream.readline())
    if "error" in reply:
        sys.exit(reply["error"]["message"])


def main(display: str = "all", samples: str = "60") -> None:
    connection = socket.socket(socket.AF_UNIX)
    connection.connect(os.environ.get("VFD_SOCKET", "/run/vfdd/vfdd.sock"))
    # With no hello, the screen goes when the program does.
    with connection, open(connection.fileno(), "r+b", buffering=0, closefd=False) as stream:
        call(stream, "screen.put", display=display, name="load",
             screen={"widgets": [{"id": "load", "type": "graph", "min": 0, "step": 2}]})
        for sample in range(int(samples)):
            time.sleep(1 if sample else 0)
            call(stream, "screen.patch", display=display, name="load", wait="shown",
                 screen={"widgets": {"load": {"append": os.getloadavg()[0]}}})


if __name__ == "__main__":
    main(*sys.argv[1:])
