#include <gif_lib.h>
#include <png.h>
#include <stdlib.h>

#include "base/base64.h"
#include "tests/unit/world.h"

static uint8_t file[1 << 15];
static size_t file_size;

static bool try_image(const void *data, size_t size, const char *fields)
{
	static char screen[1 << 16];
	char *text = base64_encode(data, size);

	str_format(screen, sizeof(screen), "{'image': '%s'%s}", text, fields);
	free(text);
	return try_put("a", "s", screen);
}

static void make_png(unsigned width, unsigned height, unsigned format, const void *pixels)
{
	png_image png = {
		.version = PNG_IMAGE_VERSION, .width = width, .height = height, .format = format};

	file_size = sizeof(file);
	ck_assert(png_image_write_to_memory(&png, file, &file_size, 0, pixels, 0, NULL));
}

static const char *const pbms[][2] = {
	{"P1\n3 2\n1 0 1\n0 1 0\n"},
	{"\xEF\xBB\xBFP1\r\n# note\r\n3 2\r\n101010"},
	{"P4 3 2\n\xA0\x40"},
	{"P4 3 2\n\xA0", "ends in row 2 of 2"},
	{"P1 3 2 101 0x0", "row 2 of the PBM"},
	{"P1 0 2 ", "empty"},
	{"P4 99999999999999999999 9 ", "the limit is"},
	{"\xFF\xD8\xFF\xE0", "bad JPEG"},
	{"plain words", "not a PNG, JPEG, GIF"},
	{"\x89PNG\r\n", "bad PNG"},
	{"GIF89a\1", "bad GIF"},
};

START_TEST(a_file_is_read_or_its_fault_is_named)
{
	ck_assert_int_eq(try_image(pbms[_i][0], strlen(pbms[_i][0]), ""), !pbms[_i][1]);
	if (pbms[_i][1])
		assert_contains(world.error.message, pbms[_i][1]);
	else
		assert_dots(frame("a"), 0, 0, "#.#. .#.. ....");
}
END_TEST

START_TEST(bright_is_lit_and_transparent_is_dark)
{
	make_png(5, 1, PNG_FORMAT_GA, (uint8_t[]){255, 255, 0, 255, 255, 0, 127, 255, 128, 255});
	ck_assert(try_image(file, file_size, ""));
	assert_dots(frame("a"), 0, 0, "#...#.");
	ck_assert(try_image(file, file_size, ", 'threshold': 100, 'invert': true"));
	assert_dots(frame("a"), 0, 0, ".#....");
}
END_TEST

START_TEST(scaling_and_dithering)
{
	static uint8_t ramp[32][192];
	static const char diamond[] = "P1 4 4 0110 1001 1001 0110";

	for (int i = 0; i < 32 * 192; i++)
		ramp[i / 192][i % 192] = (uint8_t)(i % 192 * 255 / 191);
	make_png(192, 32, PNG_FORMAT_GRAY, ramp);
	ck_assert(try_image(file, file_size, ""));
	golden_add(frame("a"), "a ramp, shrunk to a quarter");
	ck_assert(try_image(file, file_size, ", 'dither': true"));
	golden_add(frame("a"), "dithered");
	ck_assert(try_image(diamond, strlen(diamond), ", 'fit': 'contain', 'align': 'center'"));
	golden_add(frame("a"), "contain, centred");
	ck_assert(try_image(diamond, strlen(diamond), ", 'fit': 'stretch'"));
	golden_add(frame("a"), "stretch");
	golden_check("images");
}
END_TEST

static int write_gif(GifFileType *gif, const GifByteType *bytes, int count)
{
	memcpy(file + file_size, bytes, (size_t)count);
	file_size += (size_t)count;
	return count;
}

/* 4 by 1. Frame i lights pixel i for 0.2 s; the second is taken away again afterwards. */
static void make_gif(int frames)
{
	ColorMapObject *map = GifMakeMapObject(2, (GifColorType[]){{0, 0, 0}, {255, 255, 255}});
	GifFileType *gif = EGifOpen(NULL, write_gif, NULL);

	file_size = 0;
	EGifSetGifVersion(gif, true);
	ck_assert(EGifPutScreenDesc(gif, 4, 1, 1, 0, map));
	for (int i = 0; i < frames; i++) {
		GraphicsControlBlock control = {i == 1 ? DISPOSE_BACKGROUND : DISPOSE_DO_NOT, false,
						20, NO_TRANSPARENT_COLOR};
		GifByteType block[4];

		ck_assert(EGifPutExtension(gif, GRAPHICS_EXT_FUNC_CODE,
					   (int)EGifGCBToExtension(&control, block), block));
		ck_assert(EGifPutImageDesc(gif, i % 4, 0, 1, 1, false, NULL) &&
			  EGifPutPixel(gif, 1));
	}
	ck_assert(EGifCloseFile(gif, NULL));
	GifFreeMapObject(map);
}

START_TEST(a_gif_plays)
{
	static const char *const frames[] = {"#...", "##..", "#.#.", "#..."};

	make_gif(3);
	ck_assert(try_image(file, file_size, ""));
	for (size_t i = 0; i < COUNT(frames); i++) {
		assert_dots(frame("a"), 0, 0, frames[i]);
		ck_assert_int_eq(display("a")->fresh_until - world.now.mono, 200 * MSEC);
		pass(0.2);
	}
	make_gif(LIMIT_ANIMATION_FRAMES + 1);
	ck_assert(!try_image(file, file_size, ""));
	ck_assert_int_eq(world.error.code, ERR_TOO_LARGE);
}
END_TEST

void add_images_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, world_setup, world_teardown);
	add_table_test(tests, a_file_is_read_or_its_fault_is_named, pbms);
	tcase_add_test(tests, bright_is_lit_and_transparent_is_dark);
	tcase_add_test(tests, scaling_and_dithering);
	tcase_add_test(tests, a_gif_plays);
}
