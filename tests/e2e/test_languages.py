"""Other scripts in the installed fonts."""
import pathlib

import pytest

from harness import MISC_FIXED, MODELS, STANDARD, peer_file, section, sign

UNIFONT = peer_file("usr/share/fonts/opentype/unifont/unifont.otf")
DEJAVU = pathlib.Path("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf")
CHINESE = "请到三号窗口"
WELCOME = "مرحبا بكم"
# The same as presentation forms, forced to run from the left.
WELCOME_AS_SEEN = "\u202d\ufee2\ufedc\ufe91 \ufe8e\ufe92\ufea3\ufeae\ufee3"

needs_fonts = pytest.mark.skipif(not (MISC_FIXED and UNIFONT),
                                 reason="needs xfonts-base and fonts-unifont")


@pytest.fixture
def draw(lab):
    directory = lab.directory / "fonts"
    directory.mkdir()
    for font in [*MISC_FIXED.glob("*x*.pcf.gz"), *UNIFONT.parent.iterdir()]:
        (directory / font.name).symlink_to(font)
    outline = section("font outline", file=DEJAVU, size=16) if DEJAVU.exists() else ""
    daemon = lab.daemon(STANDARD + outline, misc_fixed=directory)

    def lit(text, **fields):
        daemon.ok("PUT", "panel/screens/s", {"text": text, "align": "left", **fields})
        return {(x, y) for y, row in enumerate(daemon.frame("panel").split())
                for x, dot in enumerate(row) if dot == "#"}
    return lit


def rows(dots, first, end):
    return {(x, y - first) for x, y in dots if first <= y < end}


def width(dots):
    return max(x for x, _ in dots) + 1


@needs_fonts
def test_arabic_is_joined_in_every_bitmap_font(draw):
    for fields in [{}, {"h": 8}, {"font": "fixed-10x20"}, {"font": "unifont"}, {"font": "auto"},
                   {"proportional": True}]:
        assert draw(WELCOME, **fields) == draw(WELCOME_AS_SEEN, **fields)
    assert draw(WELCOME) == draw(WELCOME, font="fixed-9x15") != draw(WELCOME, h=8)


@needs_fonts
def test_marks_sit_on_their_letters(draw):
    for font, letter, marks in [("5x7", "ท", "ี่"), ("5x7", "ນ", "ີ້"), ("5x7", "क", "ें"),
                                ("fixed-10x20", "ب", "\u0651\u0650"),
                                ("unifont", "ב", "\u05bc\u05b8"), ("unifont", "ب", "\u064e"),
                                ("fixed-9x18", "x", "\u0323\u0331\u0301")]:
        fewer = draw(letter * 2, font=font)
        for count in range(1, len(marks) + 1):
            more = draw((letter + marks[:count]) * 2, font=font)
            assert fewer < more and width(more) <= width(fewer) + 3, (font, letter, count)
            fewer = more


@needs_fonts
@pytest.mark.skipif(not DEJAVU.exists(), reason="needs fonts-dejavu-core")
def test_an_outline_font_joins_and_places_marks_by_its_own_rules(draw):
    joined = draw("ببب", font="outline")
    assert {x for x, _ in joined} >= set(range(2, width(joined)))
    assert width(joined) < width(draw("ب\u200cب\u200cب", font="outline")) - 10
    tops = [min(y for _, y in draw(text, font="outline")) for text in ["x", "x\u0301", "X\u0301"]]
    assert tops[0] > tops[1] > tops[2]


@needs_fonts
def test_a_line_has_one_size(draw):
    for text in [CHINESE, "请到3号窗口"]:
        assert draw(text, h=16) == draw(text) == draw(text, font="unifont")
    assert draw("東京 3", h=16) == draw("東京 3", font="fixed-6x13")
    assert draw("안녕", h=16) == draw("안녕", font="fixed-12x13ja")
    assert draw(CHINESE * 2, wrap=True) == draw(f"{CHINESE}请到\n三号窗口")


@needs_fonts
def test_a_fallback_moves_no_other_line(draw):
    for count in 2, 4:
        plain = draw("\n".join("ABCD"[:count]), h=8 * count)
        for word in ["3 Huế", "北京", "ที่นี่", "مرحبا", "🍕", "ǖ"]:
            dots = draw("\n".join(["A", word, "C", "D"][:count]), h=8 * count)
            assert dots - plain and all(8 <= y < 16 for _, y in dots ^ plain), word
    for word in ["Huế", "مرحبا", "🍕", "ǖ"]:
        assert rows(draw(f"{word}\nB"), 8, 32) == draw("B")


@needs_fonts
def test_one_foreign_letter_moves_no_line_even_where_rows_are_spare(draw):
    for line in ["Tea 茶", "ok ツ请", "3번"]:
        dots = draw(f"A\n{line}\nB")
        assert (rows(dots, 0, 8), rows(dots, 16, 32)) == (draw("A"), draw("B")), line
    assert rows(draw("A\nTea 茶"), 8, 32) == draw("Tea 茶")


@needs_fonts
def test_no_line_that_can_be_read_is_pushed_out(draw):
    for lines, scroll in [("北京 東京 서울", "none"), ("مرحبا بكم 北京", "none"),
                          ("مرحبا بكم 北京", "auto")]:
        dots = draw("\n".join([*lines.split(), "Oslo"]), scroll=scroll)
        assert rows(dots, 24, 32) == draw("Oslo"), lines


@needs_fonts
def test_words_that_would_be_boxes_take_the_rows_that_are_spare(draw):
    dots = draw(f"A\n{CHINESE}\nB")
    assert [rows(dots, 0, 8), rows(dots, 8, 24), rows(dots, 24, 32)] == [
        draw("A"), draw(CHINESE), draw("B")]


@needs_fonts
def test_a_paragraph_that_turns_pages_has_no_boxes(draw):
    pages = {"h": 16, "w": 112, "scroll": "page"}
    for text, font in [("3番線に電車がまいります。ご注意ください", "fixed-6x13"),
                       ("Please go to window three 请", "unifont")]:
        assert draw(text, **pages) == draw(text, font=font, **pages)


@needs_fonts
def test_a_configured_unifont_hides_the_installed_one(lab):
    daemon = lab.daemon(STANDARD + section("font unifont", file=MISC_FIXED / "6x13.pcf.gz"))
    frames = []
    for font in "unifont", "fixed-6x13":
        daemon.ok("PUT", "panel/screens/s", {"text": "Hi", "font": font})
        frames.append(daemon.frame("panel"))
    assert frames[0] == frames[1]


def test_every_model_shows_what_was_drawn(lab):
    daemon = lab.daemon("".join(sign(f"d{n}", model) for n, model in enumerate(MODELS)))
    for font in "5x7", "rom-5x7":
        daemon.ok("PUT", "all/screens/s?wait=shown",
                  {"text": "שלום 12 بكم ờ🔔", "scroll": "none", "font": font})
        for n in range(len(MODELS)):
            assert "#" in daemon.frame(f"d{n}") == daemon.frame(f"d{n}", "glass")
