"""Picture files of every kind, made from rows of pixels."""
import io
import struct
import zlib

from PIL import Image

# No turn or mirror image of it is like it.
ART = ["#######.", "#.......", "#####...", "#.......", "#.....##", "#.....##", "#.......",
       "###....."]
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2),
         (0, 1, 1, 2)]


def paint(lit, dark, art=ART):
    return [[lit if dot == "#" else dark for dot in row] for row in art]


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def pack(samples, depth):
    bits = "".join(f"{sample:0{depth}b}" for sample in samples)
    bits += "0" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8, "big")


def png(rows, colour, depth=8, interlaced=False, extra=b""):
    """Pillow cannot write every depth, nor interlace. Each pixel is a tuple of samples."""
    lines = [row[x::across] for x, y, across, down in (ADAM7 if interlaced else [(0, 0, 1, 1)])
             for row in rows[y::down]]
    data = b"".join(b"\0" + pack(sum(line, ()), depth) for line in lines if line)
    header = struct.pack(">IIBBBBB", len(rows[0]), len(rows), depth, colour, 0, 0, interlaced)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + extra
            + chunk(b"IDAT", zlib.compress(data)) + chunk(b"IEND", b""))


def drawn(mode="L", lit=255, dark=0, size=(8, 8), art=ART):
    image = Image.new(mode, (len(art[0]), len(art)))
    image.putdata(sum(paint(lit, dark, art), []))
    return image.resize(size, Image.NEAREST)


def saved(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def gif_frame(art, left=0, top=0, disposal=1, delay=6000):
    """Of # for white, . for black and a blank for transparent. The LZW only ever spells it out."""
    codes = [code for dot in "".join(art) for code in (128, ".# ".index(dot))] + [129]
    blocks = [bytes(codes[i:i + 255]) for i in range(0, len(codes), 255)]
    return (struct.pack("<3sBHBB", b"\x21\xf9\x04", disposal << 2 | 1, delay, 2, 0)
            + struct.pack("<cHHHHBB", b",", left, top, len(art[0]), len(art), 0, 7)
            + b"".join(bytes([len(block)]) + block for block in blocks) + b"\0")


def gif(width, height, *frames):
    return (b"GIF89a" + struct.pack("<HHBBB", width, height, 0x81, 0, 0)
            + b"\0\0\0\xff\xff\xff" + bytes(6) + b"".join(frames) + b";")
