/* Formats that we do not read are named, so that they are not shown as text or refused as noise. */
#include <ctype.h>

#include "base/arith.h"
#include "daemon/scene/image/format.h"

#define MARK(offset, bytes)                      \
	{                                        \
		offset, bytes, sizeof(bytes) - 1 \
	}

struct mark {
	size_t offset;
	const char *bytes;
	size_t count;
};

/* The first that fits. Each needs more than a word that a sentence could start with. */
static const struct {
	const char *name;
	struct mark marks[2];
} formats[] = {
	{"a BMP", {MARK(0, "BM"), MARK(15, "\0\0\0")}},
	{"a WebP", {MARK(0, "RIFF"), MARK(8, "WEBP")}},
	{"a TIFF", {MARK(0, "II*\0")}},
	{"a TIFF", {MARK(0, "MM\0*")}},
	{"a TIFF", {MARK(0, "II+\0")}},
	{"a TIFF", {MARK(0, "MM\0+")}},
	{"an ICO", {MARK(0, "\0\0\1\0")}},
	{"a PDF", {MARK(0, "%PDF-"), MARK(6, ".")}},
	{"PostScript", {MARK(0, "%!PS-Adobe")}},
	{"an XPM", {MARK(0, "/* XPM */")}},
	{"a PAM", {MARK(0, "P7\nWIDTH")}},
	{"a JPEG XL", {MARK(0, "\xFF\x0A")}},
	{"a JPEG XL", {MARK(0, "\0\0\0\x0CJXL ")}},
	{"a JPEG 2000", {MARK(0, "\0\0\0\x0CjP  ")}},
	{"a Photoshop file", {MARK(0, "8BPS\0")}},
	{"a GIMP file", {MARK(0, "gimp xcf "), MARK(13, "\0")}},
	{"a QOI", {MARK(0, "qoif\0")}},
};

static bool has_mark(struct cursor file, struct mark mark)
{
	return !mark.bytes || cursor_has(file, mark.offset, mark.bytes, mark.count);
}

/* These share a container, whose first box lists the brands that the file answers to. */
static const char *brand_name(struct cursor file)
{
	const char *name = "a video";

	if (!cursor_has(file, 0, "\0\0\0", 3) || !cursor_has(file, 4, "ftyp", 4))
		return NULL;
	for (size_t at = 8; at < file.at[3]; at += 4) {
		if (cursor_has(file, at, "avif", 4) || cursor_has(file, at, "avis", 4))
			return "an AVIF";
		if (cursor_has(file, at, "hei", 3) || cursor_has(file, at, "hev", 3) ||
		    cursor_has(file, at, "mif1", 4))
			name = "a HEIC";
	}
	return name;
}

static bool is_svg(struct cursor c)
{
	while (c.at < c.end) {
		if (isspace(*c.at) || *c.at == ']' || *c.at == '>')
			c.at++;
		else if (cursor_take(&c, "<!--"))
			cursor_pass(&c, "-->");
		else if (cursor_take(&c, "<?") || cursor_take(&c, "<!"))
			cursor_pass(&c, ">");
		else
			break;
	}
	if (!cursor_take(&c, "<svg"))
		return false;
	return memmem(c.at, cursor_left(c), "</", 2) || memmem(c.at, cursor_left(c), "/>", 2) ||
	       memmem(c.at, cursor_left(c), "xmlns", 5);
}

const char *foreign_name(struct cursor file)
{
	for (size_t i = 0; i < COUNT(formats); i++)
		if (has_mark(file, formats[i].marks[0]) && has_mark(file, formats[i].marks[1]))
			return formats[i].name;
	return is_svg(file) ? "an SVG" : brand_name(file);
}
