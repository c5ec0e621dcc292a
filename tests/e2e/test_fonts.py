import pathlib
import subprocess

import pytest

from harness import MISC_FIXED, MODELS, SOURCE, STANDARD, peer, run, section, sign

DEJAVU = pathlib.Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")
BOX = ["#####", "#...#", "#...#", "#...#", "#...#", "#...#", "#####"]

# One glyph, for U+2603.
BDF = """STARTFONT 2.1
FONT -x-tiny-medium-r-normal--4-40-75-75-c-40-iso10646-1
SIZE 4 75 75
FONTBOUNDINGBOX 4 4 0 0
STARTPROPERTIES 5
PIXEL_SIZE 4
FONT_ASCENT 4
FONT_DESCENT 0
CHARSET_REGISTRY "ISO10646"
CHARSET_ENCODING "1"
ENDPROPERTIES
CHARS 1
STARTCHAR snowman
ENCODING 9731
SWIDTH 1000 0
DWIDTH 4 0
BBX 3 2 0 0
BITMAP
A0
40
ENDCHAR
ENDFONT
"""

needs_misc_fixed = pytest.mark.skipif(not MISC_FIXED, reason="xfonts-base is absent")


def draw(daemon, display="panel", **screen):
    daemon.ok("PUT", f"{display}/screens/s", {"scroll": "none", **screen})
    return daemon.frame(display).split()


def corner(rows, width, height):
    return [row[:width] for row in rows[:height]]


def lit_rows(rows):
    return sum("#" in row for row in rows)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_bdf_font_by_name_and_as_a_fallback(lab, encoding):
    lab.write("tiny.bdf", BDF.replace("\n", "\r\n").encode(encoding))
    daemon = lab.daemon(STANDARD + section("font tiny", file="tiny.bdf", fallback="none"),
                        fallback="tiny")
    assert corner(draw(daemon, text="☃☃", font="tiny"), 8, 4)[2:] == ["#.#.#.#.", ".#...#.."]
    assert corner(draw(daemon, text="☃"), 3, 7)[5:] == ["#.#", ".#."]
    assert corner(draw(daemon, text="中"), 5, 7) == BOX
    assert draw(daemon, text="A", font="tiny") == draw(daemon, text="B", font="tiny")


@pytest.mark.skipif(not DEJAVU.exists(), reason="fonts-dejavu-core is absent")
def test_a_truetype_font_at_its_size(lab):
    daemon = lab.daemon(STANDARD + section("font big", file=DEJAVU, size=22), font="big")
    assert lit_rows(draw(daemon, text="H")) == 16


@needs_misc_fixed
def test_pcf_and_otb_give_the_same_picture(lab):
    pcf = MISC_FIXED / "6x13.pcf.gz"
    if not peer("fonttosfnt"):
        pytest.skip("xfonts-utils is absent")
    subprocess.run([peer("fonttosfnt"), "-o", lab.directory / "f.otb", pcf], check=True)
    daemon = lab.daemon(STANDARD + section("font pcf", file=pcf)
                        + section("font otb", file="f.otb"))
    pictures = [[row for row in draw(daemon, text="Wig", font=font) if "#" in row]
                for font in ["pcf", "otb", "fixed-6x13"]]
    assert len(pictures[0]) == 11 and pictures[0] == pictures[1] == pictures[2]


@needs_misc_fixed
def test_misc_fixed_fills_the_gaps_where_there_is_room(daemon):
    assert corner(draw(daemon, "door", text="ж中"), 11, 7)[0].endswith(BOX[0])
    assert corner(draw(daemon, "door", text="ξ"), 5, 7) != BOX
    assert lit_rows(draw(daemon, text="中")) > 8
    heights = [lit_rows(draw(daemon, text="H" * n, font="auto")) for n in (2, 10, 12, 14, 21)]
    assert heights == [28, 14, 13, 10, 9]


def test_the_same_scripts_look_right_on_every_model(lab):
    daemon = lab.daemon("".join(sign(f"d{n}", model) for n, model in enumerate(MODELS)))
    golden = (SOURCE / "tests/golden/scripts.txt").read_text().split("\n")[1:]
    for line, text in enumerate(["Łódź 21°C → Київ", "アイウエオ ガパ ｶﾞ"]):
        daemon.ok("PUT", "all/screens/s?wait=shown&scroll=none", text)
        for n in range(len(MODELS)):
            glass = daemon.frame(f"d{n}", "glass").split()
            width = [112, 78][line]
            assert corner(glass, width, 8) == corner(golden[8 * line:], width, 8)


@pytest.mark.parametrize("keys, words", [
    ({"file": "vfdd.conf"}, "not a PCF, BDF, OTB, TTF or OTF font"),
    ({"file": "none.bdf"}, "none.bdf: No such file"),
    ({"file": "tiny.bdf", "size": 9}, "it has no size 9, only: 4"),
    ({"file": "tiny.bdf", "fallback": "5x8 nope"}, "unknown font"),
])
def test_a_bad_font_is_named_with_its_line(lab, keys, words):
    lab.write("tiny.bdf", BDF)
    result = run("vfdd", "--check", "-c", lab.configure(section("font f", **keys)))
    assert result.returncode == 1 and "vfdd.conf:" in result.stderr and words in result.stderr


@pytest.mark.skipif(not DEJAVU.exists(), reason="fonts-dejavu-core is absent")
@pytest.mark.parametrize("way", ["write", "variable", "reload"])
@pytest.mark.parametrize("font, first", [
    ("large", 0x1401), pytest.param("fixed-18x18ja", 0x4E00, marks=needs_misc_fixed)])
def test_glyphs_are_the_same_when_a_worker_has_drawn_them(lab, font, first, way):
    config = STANDARD + section("font large", file=DEJAVU, size=24)
    text = "".join(map(chr, range(first, first + 600)))

    def put(long, short):
        """The last few letters come again, when the loop has drawn as many as it may."""
        daemon.ok("PUT", "panel/screens/s", {"widgets": [
            {"type": "text", "font": font, "x": 120, "scroll": "loop", **long},
            {"type": "text", "font": font, "w": 120, "scroll": "none", **short}]})

    daemon = lab.daemon(config)
    put({"text": " "}, {"text": text[-5:]})
    wanted = corner(daemon.frame("panel").split(), 120, 32)
    assert lit_rows(wanted) > 10
    daemon.ok("DELETE", "panel/screens/s")
    assert daemon.reload() == "reloaded"  # with fresh fonts
    if way == "variable":
        put({"template": "{v.0|}"}, {"template": "{v.1|}"})
        daemon.ok("PUT", "/v1/vars/v", [text, text[-5:]])
    else:
        put({"text": text}, {"text": text[-5:]})
    if way == "reload":
        assert daemon.reload() == "reloaded"
    assert corner(daemon.frame("panel").split(), 120, 32) == wanted
