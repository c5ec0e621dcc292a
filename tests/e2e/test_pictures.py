"""Pictures as people have them, by every way in."""
import base64
import json
import random
import socket

import pytest
from PIL import Image

from broker import Broker, needs_mqtt
from harness import STANDARD, run
from pictures import ART, chunk, drawn, gif, gif_frame, pack, paint, png, saved

SCREEN = "door/screens/s"
BLANK = ["." * 8] * 8
NEGATIVE = [row.translate(str.maketrans("#.", ".#")) for row in ART]


def corner(daemon, width=8):
    rows = daemon.frame("door").split()
    assert "#" not in "".join(row[width:] for row in rows)
    return [row[:width] for row in rows]


def shown(daemon, file, query=""):
    daemon.ok("PUT", f"{SCREEN}?{query}", file)
    return corner(daemon)


def text_of(file):
    return base64.b64encode(file).decode()


def test_every_kind_of_png(daemon):
    palette = chunk(b"PLTE", b"\xff\xff\xff\x10\x10\x10")
    for interlaced in (False, True):
        for colour, depths in [(0, (1, 2, 4, 8, 16)), (2, (8, 16)), (3, (1, 2, 4, 8)),
                               (4, (8, 16)), (6, (8, 16))]:
            for depth in depths:
                top = (1 << depth) - 1
                white, black = {0: [(top,), (0,)], 2: [(top,) * 3, (0,) * 3], 3: [(0,), (1,)],
                                4: [(top, top), (0, top)], 6: [(top,) * 4, (0, 0, 0, top)]}[colour]
                extra = palette if colour == 3 else b""
                file = png(paint(white, black), colour, depth, interlaced, extra)
                assert shown(daemon, file) == ART, (colour, depth, interlaced)
                # Black on a white that is transparent.
                clear = white[:-1] + (0,) if colour > 3 else white
                if colour < 4:
                    extra += chunk(b"tRNS", b"\0" if colour == 3 else pack(white, 16))
                file = png(paint(black, clear), colour, depth, interlaced, extra)
                assert shown(daemon, file) == ART, (colour, depth, interlaced)
    assert shown(daemon, png([[(255,)], [(0,)], [(255,)]], 0, 8, True))[:3] == [
        "#.......", "........", "#......."]


def test_logos_on_transparency(daemon):
    for colour in [(0, 0, 0), (33, 33, 33), (0, 40, 160), (220, 0, 0), (255, 255, 255),
                   (255, 220, 0)]:
        for size in (8, 512):
            for kind in ("PNG", "GIF"):
                file = saved(drawn("RGBA", (*colour, 255), (255, 0, 255, 0), (size, size)), kind)
                assert shown(daemon, file) == ART
                assert shown(daemon, file, "invert") == ART
                for query in ("dither", "dither&invert"):
                    dots = "".join(shown(daemon, file, query))
                    assert ("#", ".") not in zip(dots, "".join(ART))
                    assert "#" in dots
    # A threshold that is asked for is kept to.
    black = saved(drawn("LA", (0, 255), (0, 0)), "PNG")
    assert shown(daemon, black, "threshold=128") == BLANK


def test_a_faint_picture_is_not_lost_and_a_black_one_stays_dark(daemon):
    assert shown(daemon, saved(drawn("RGB", (0, 0, 255), (0, 0, 0)), "PNG")) == ART
    assert shown(daemon, saved(drawn("RGBA", (0, 0, 0, 255), (3, 3, 3, 255)), "PNG")) == BLANK
    hairline = Image.new("LA", (64, 64))
    hairline.paste((0, 255), (0, 3, 64, 4))
    assert shown(daemon, saved(hairline, "PNG")) == ["#" * 8] + BLANK[1:]


def test_a_pale_picture_is_not_a_solid_block(daemon):
    file = saved(drawn("RGB", (255, 255, 0), (255, 255, 255)), "PNG")
    assert (shown(daemon, file), shown(daemon, file, "invert")) == (NEGATIVE, ART)
    assert shown(daemon, saved(drawn("L", 250, 255), "PNG")) == ["#" * 8] * 8
    page = Image.new("L", (64, 64), 255)
    page.paste(0, (0, 3, 64, 4))
    assert shown(daemon, saved(page, "PNG")) == BLANK[:1] + ["#" * 8] * 7


def test_an_outline_is_not_broken_where_it_is_thinner(daemon):
    for grey, query in [(0, ""), (0, "invert"), (255, "")]:
        line = Image.new("LA", (64, 64))
        line.paste((grey, 255), (0, 0, 32, 5))
        line.paste((grey, 255), (32, 0, 64, 3))
        assert shown(daemon, saved(line, "PNG"), query) == ["#" * 8] + BLANK[1:]


def test_a_colour_is_the_same_grey_in_every_format(daemon):
    orange = Image.new("RGB", (8, 8), (255, 60, 0))
    for kind in ("PNG", "GIF", "JPEG", "PPM"):
        assert shown(daemon, saved(orange, kind), "threshold=109") == ["#" * 8] * 8, kind
        assert shown(daemon, saved(orange, kind), "threshold=113") == BLANK, kind


def test_every_kind_of_jpeg(daemon):
    for mode in ("L", "RGB", "CMYK"):
        for size in (8, 600, 2100):
            image = drawn(size=(size, size)).convert(mode)
            for progressive in (False, True):
                assert shown(daemon, saved(image, "JPEG", progressive=progressive)) == ART
    whole = saved(drawn(size=(64, 64)), "JPEG")
    assert shown(daemon, whole[:-2]) == ART
    assert daemon.http("PUT", SCREEN, whole[:-40]).error == (400, "bad_image", "/image")


def test_a_photograph_is_upright(daemon):
    wide = [row + "...#" for row in ART]
    undo = [None, Image.FLIP_LEFT_RIGHT, Image.ROTATE_180, Image.FLIP_TOP_BOTTOM, Image.TRANSPOSE,
            Image.ROTATE_90, Image.TRANSVERSE, Image.ROTATE_270]
    for size in [(96, 64), (600, 400)]:
        upright = drawn(size=size, art=wide)
        for orientation, turn in enumerate(undo, 1):
            exif = Image.Exif()
            exif.endian = "<>"[orientation % 2]
            exif[0x112] = orientation
            stored = upright if turn is None else upright.transpose(turn)
            for kind in ("JPEG", "PNG"):
                daemon.ok("PUT", SCREEN, saved(stored, kind, exif=exif))
                assert corner(daemon, 12) == wide, (orientation, kind)


def test_gifs_as_browsers_show_them(daemon):
    whole = gif(8, 8, gif_frame(ART))
    for file in [whole[:-1], whole[:-2], whole[:-1] + b"junk", gif(0, 0, gif_frame(ART)),
                 gif(3, 3, gif_frame(ART)), gif(8, 8, gif_frame(ART), gif_frame(NEGATIVE))[:-30]]:
        assert shown(daemon, file) == ART
    assert shown(daemon, whole[:-60]) == ART[:4] + BLANK[4:]
    assert daemon.http("PUT", SCREEN, whole[:30]).error == (400, "bad_image", "/image")

    events = daemon.rpc()
    events.call("subscribe", display="door", frames=True)
    for disposal, row in [(1, "###....#"), (2, "#......#"), (3, "##.....#")]:
        # The last frame stays, and reaches beyond the canvas.
        daemon.ok("PUT", SCREEN, gif(8, 1, gif_frame(["##......"], delay=2),
                                     gif_frame(["##"], 1, 0, disposal, 2),
                                     gif_frame([" ###", "####"], 6)))
        while events.event(event="frame")["data"][7] != "#":
            pass
        assert corner(daemon) == [row] + BLANK[1:]
        daemon.ok("DELETE", SCREEN)
        while "#" in events.event(event="frame")["data"]:
            pass


def test_formats_that_are_text(daemon):
    def plain(lit, dark):
        return "\n".join(" ".join(row) for row in paint(lit, dark)) + "\n"

    def raw(lit, dark):
        return b"".join(sum(paint(lit, dark), []))

    xbm = saved(drawn().convert("1"), "XBM")
    for file in [
            "P1\n# GIMP\n8 8\n" + plain("1", "0"), "P2 8 8 15 " + plain("15", "2"),
            "P2\n8#wide\n8\n# deep\n65535\n" + plain("65535", "255"),
            "P3\n8 8\n255\n" + plain("255 255 0", "0 0 255"), b"P5 8 8 255 " + raw(b"\xf0", b" "),
            b"P5\n# 16\n8 8\n65535\n" + raw(b"\xff\0", b"\0\xff"),
            b"P6\r\n8 8\r\n255\r\n" + raw(b"\xff\xff\xff", b"\n\n\n"),
            b"P6\n8 8\n1023\n" + raw(b"\3\xff" * 3, b"\0\xff" * 3),
            ("P2\n8 8\n1\n" + plain("1", "0")).replace("\n", "\r\n").encode("utf-16"),
            xbm, b"\xef\xbb\xbf/* { GIMP } */\r\n" + xbm.upper().replace(b"DEFINE", b"define")]:
        daemon.ok("PUT", SCREEN, "x")
        assert shown(daemon, file) == ART, file[:20]
    assert shown(daemon, {"image": xbm.decode()}) == ART
    for file, cause in [(b"P5\n8 8\n255\n\0\0", "ends in row 1"), (xbm[:-20], "ends in row"),
                        ("P2\n1 1\n15\n16\n", "from 0 to 15")]:
        assert cause in daemon.http("PUT", SCREEN, file).message


def test_other_formats_are_named_and_text_stays_text(daemon):
    svg = '<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0"/></svg>'
    prolog = '<?xml version="1.0"?>\n<!-- a > b -->\n<!DOCTYPE svg [<!ENTITY a "b">]>\n'
    for name, file in [
            *((kind, saved(drawn("RGB", size=(16, 16)), kind))
              for kind in ("BMP", "TIFF", "ICO", "PDF")),
            ("WebP", b"RIFF\x1a\0\0\0WEBPVP8L"), ("HEIC", b"\0\0\0\x18ftypheic\0\0\0\0mif1heic"),
            ("AVIF", b"\0\0\0\x18ftypmif1\0\0\0\0mif1avif"), ("SVG", svg.encode()),
            ("SVG", (prolog + svg).encode("utf-8-sig")), ("SVG", (prolog + svg).encode("utf-16"))]:
        for body in (file, {"image": text_of(file)}):
            reply = daemon.http("PUT", SCREEN, body)
            assert reply.error == (400, "bad_image", "/image")
            assert name in reply.message and "convert it to PNG" in reply.message
    for text in ["BMW sale, this week only", "P2 is full", "P1 12 45 free", "P2 10 20 30 free",
                 "P5 1 2 3 left", "GIF89a turns 40", "#define love", "<svg> is a tag", "%PDF",
                 "II* MM", "RIFF night", "<b>Open</b>"]:
        daemon.ok("PUT", SCREEN, text)
        assert daemon.get(SCREEN) == {"text": text}


@pytest.fixture(scope="module")
def photograph():
    """Noisy, and too large for any other kind of request."""
    noise = Image.frombytes("L", (1800, 1800), random.Random(1).randbytes(1800 * 1800))
    file = saved(Image.blend(drawn(size=noise.size), noise, 0.3), "JPEG", quality=97)
    assert len(file) > 2 << 20
    return file


@needs_mqtt
def test_a_large_picture_by_every_way_in(lab, photograph):
    broker = Broker(lab)
    broker.start()
    (lab.directory / "files").mkdir()
    daemon = lab.daemon(STANDARD + broker.section(), screens="files")
    broker.availability("online")
    path, screen = lab.write("photo.jpg", photograph), {"image": text_of(photograph)}
    rpc = daemon.rpc()
    rpc.call("subscribe")

    def by_mqtt():
        broker.publish("vfdd/n1/door/screens/mqtt", photograph)
        rpc.event(event="shown", name="mqtt")

    def by_file():
        lab.write("files/photo.json", {"display": "door", "layer": 9, **screen})
        assert daemon.reload() == "reloaded"

    for count, way in enumerate([
            lambda: daemon.ok("PUT", "door/screens/raw", photograph),
            lambda: daemon.ok("PUT", "door/screens/json",
                              {"widgets": [{"type": "image", "data": screen["image"]}]}),
            lambda: daemon.ok("PATCH", "door/screens/cover", {"text": None, **screen}),
            lambda: rpc.call("notify", display="door", name="held",
                             screen={"hold": True, "layer": 0, **screen}),
            lambda: daemon.ctl("image", "door", path),
            lambda: run("vfdctl", "-u", daemon.url, "image", "door", path, check=True),
            by_mqtt, by_file]):
        daemon.http("DELETE", "door/screens/cover")
        daemon.ok("PUT", "door/screens/cover", str(count))
        way()
        assert corner(daemon) == ART, count
    assert "turns" not in rpc.call("screen.get", display="door", name="held")
    daemon.ok("DELETE", "door/screens/cover")
    daemon.stop()
    assert len(lab.state.read_bytes()) < 400_000
    (lab.directory / "files/photo.json").unlink()
    assert corner(lab.daemon()) == ART


def test_calls_keep_their_order_while_a_picture_is_decoded(daemon, photograph):
    def call(method, **params):
        return {"jsonrpc": "2.0", "id": method, "method": method,
                "params": {"display": "door", **params}}

    put = call("screen.put", name="s", screen={"image": text_of(photograph)})
    rpc = daemon.rpc()
    rpc.socket.sendall("".join(json.dumps(message) + "\n" for message in [
        [put, call("display.frame")], call("screen.delete", name="s")]).encode())
    assert rpc.receive()[1]["result"]["data"].startswith(ART[0])
    assert "result" in rpc.receive()


def test_a_sender_need_not_stay_for_the_answer(daemon, photograph):
    events = daemon.rpc()
    events.call("subscribe")
    with socket.create_connection(("127.0.0.1", daemon.port)) as sender:
        sender.sendall(b"PUT /v1/displays/door/screens/s HTTP/1.0\r\nContent-Length: %d\r\n\r\n"
                       % len(photograph) + photograph)
        sender.shutdown(socket.SHUT_WR)
        events.event(event="shown", name="s")


def test_a_large_animation_is_reduced_and_still_plays(daemon):
    noise = Image.frombytes("L", (400, 400), random.Random(1).randbytes(400 * 400))
    first, second = (Image.blend(drawn(size=noise.size, art=art), noise, 0.2)
                     for art in (ART, NEGATIVE))
    file = saved(first, "GIF", save_all=True, append_images=[second], duration=[50, 60000])
    events = daemon.rpc()
    events.call("subscribe", display="door", frames=True)
    daemon.ok("PUT", SCREEN, file)
    while [row[:8] for row in events.event(event="frame")["data"].split()] != NEGATIVE:
        pass
    assert len(base64.b64decode(daemon.get(SCREEN)["image"])) < len(file) / 2


def test_a_picture_that_is_not_scaled_keeps_every_pixel(lab, daemon):
    sheet = Image.new("L", (1000, 1000))
    sheet.paste(drawn())
    daemon.ok("PUT", SCREEN, saved(sheet, "PNG"))
    daemon.ok("PATCH", SCREEN, {"fit": "none"})
    assert corner(daemon) == ART
    assert shown(daemon, saved(sheet, "PNG", compress_level=0), "fit=none") == ART
    reply = daemon.http("PUT", SCREEN + "?fit=none", saved(sheet.resize((2000, 2000)), "PNG"))
    assert reply.error == (413, "too_large", "/image") and "fit none" in reply.message


def test_a_large_picture_in_an_old_state_file_is_left_as_it_is(lab):
    screen = {"image": text_of(saved(drawn(size=(800, 800)), "PNG", compress_level=0))}
    lab.write("state/state.json", {"format": 1, "displays": {}, "screens": [
        {"display": "door", "client": "http", "name": "s", "screen": screen}]})
    daemon = lab.daemon(STANDARD)
    assert daemon.reload() == "reloaded"
    assert corner(daemon) == ART
    assert daemon.get(SCREEN + "?client=http") == screen


def test_the_largest_file(daemon):
    file = saved(drawn(), "PNG")
    file += bytes((16 << 20) - len(file))
    assert shown(daemon, file) == ART
    reply = daemon.http("PUT", SCREEN, file + b"\0")
    assert reply.status == 413 and "16 MiB" in reply.message


def test_base64_as_the_whole_body_is_not_shown_as_text(daemon):
    for kind in ("PNG", "JPEG", "GIF"):
        assert shown(daemon, base64.encodebytes(saved(drawn(), kind))) == ART
    daemon.ok("PUT", SCREEN, "/9j/ is how a JPEG starts in base64")
    assert "text" in daemon.get(SCREEN)


def test_a_url_or_a_path_is_told_what_to_send(daemon):
    for place in ("https://example.org/cover.jpg", "/srv/logo.png"):
        assert "no URL or path" in daemon.http("PUT", SCREEN, {"image": place}).message
