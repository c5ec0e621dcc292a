"""docs/recipes.md, as it is written. VFD_UPDATE_GOLDEN=1 takes its pictures again."""
import json
import os
import re
import struct
import zlib

import pytest

from harness import A4, A7, BUILD, G7806, K612, MISC_FIXED, SOURCE, sign, tool
from test_feeds import Site

SIZES = {"a": A4, "b": G7806, "c": A7, "d": K612}
RECIPES = {re.search(r"recipe-(\w+)\.png", text).group(1): dict(
    re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S))
    for text in (SOURCE / "docs/recipes.md").read_text().split("\n## ")[1:]}


def draw(frames):
    """A PNG of the frames, one under another on grey, at twice their size."""
    rows = [""] * 3 + [row for frame in frames for row in frame.split() + [""] * 3]
    width = max(map(len, rows)) + 6
    lines = b"".join(2 * bytes([0, *(" .#".index(dot) for dot in f"   {row}".ljust(width)
                                     for _ in range(2))]) for row in rows)
    chunks = [b"IHDR" + struct.pack(">II5B", 2 * width, 2 * len(rows), 8, 3, 0, 0, 0),
              b"PLTE" + bytes.fromhex("707070 000000 60ffd8"), b"IDAT" + zlib.compress(lines),
              b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks)


def pixels(png):
    return zlib.decompressobj().decompress(png.partition(b"IDAT")[2])


@pytest.mark.parametrize("name", ["departures", "queue", "sensor", "playing"])
def test_a_recipe_gives_its_picture(lab, name):
    recipe = RECIPES[name]
    config = recipe.get("ini", "")
    assert len(config.splitlines()) <= 4
    config = re.sub(r"https://\S+", Site(lab).page("/", recipe.get("text", "").encode()), config)
    config = re.sub(r"/sys/\S+", str(lab.write("temp", "47312\n")), config)
    lab.write("screens.d/board.json", recipe["json"])
    daemon = lab.daemon("".join(sign(*size) for size in SIZES.items()) + config)
    rpc = daemon.rpc()
    rpc.call("subscribe")
    player = lab.write("bin/playerctl", "#!/bin/sh\necho A; echo 'Erik Satie: Gymnopédie no. 1'")
    player.chmod(0o755)
    tool("sh", "-ec", recipe.get("sh", "").replace(":8612", f":{daemon.port}"),
         env={**os.environ, "VFD_SOCKET": daemon.socket, "no_proxy": "*",
              "PATH": f"{lab.directory}/bin:{BUILD}:{os.environ['PATH']}"})
    while not all(daemon.get(size)["stack"][0]["visible"] for size in SIZES):
        rpc.event(event="shown")
    daemon.ok("PATCH", "all?wait=shown", {"power": True})
    for size in SIZES:
        assert "#" in daemon.frame(size, "glass")
        assert daemon.get(size)["emulator"]["last_fault"] == ""

    # The picture is of its first moment, with the clock stopped.
    screens = json.loads(recipe["json"].replace('"%H:%M"', '"10:38"'))
    screen = screens[-1] if isinstance(screens, list) else screens
    taken = draw(daemon.ok("POST", f"{size}/preview.txt", screen).body.decode() for size in SIZES)
    picture = SOURCE / f"docs/recipe-{name}.png"
    if os.environ.get("VFD_UPDATE_GOLDEN"):
        picture.write_bytes(taken)
    if not MISC_FIXED:
        pytest.skip("the picture needs xfonts-base")
    assert pixels(taken) == pixels(picture.read_bytes())


def test_the_demo_has_a_board_that_a_variable_feeds(lab):
    demo = lab.demo()
    rpc = demo.rpc()
    rpc.call("subscribe")
    while not demo.get("/v1/vars")["vars"]:
        rpc.event(event="var")
    demo.ok("DELETE", "counter/screens/clock?client=demo")
    assert [(s["name"], s["status"]) for s in demo.get("counter")["stack"]] == [
        ("departures", "showing")]
    assert demo.get("counter/screens/departures?client=demo")["widgets"][0]["widgets"][1][
        "rows"] == {"var": "trains"}
