/* A letter is a skeleton and some dots. Its last column is a gap, or the join to the one before. */
#include "daemon/scene/text/arabic.h"

#include <string.h>
#include <utf8proc.h>

#include "base/arith.h"

enum { JOIN_ROW = 4, PARTS_MAX = 3, DOTS_WIDTH = 3, TATWEEL_CODE = 0x640, FARSI_YEH = 0x6CC };

enum skeleton {
	ALEF,
	ALEF_HAMZA,
	ALEF_HAMZA_BELOW,
	ALEF_MADDA,
	HAMZA,
	BEH,
	NOON,
	YEH,
	YEH_BARREE,
	HAH,
	DAL,
	REH,
	SEEN,
	SAD,
	TAH,
	AIN,
	FEH,
	QAF,
	KAF,
	KEHEH,
	GAF,
	LAM,
	LAM_ALEF,
	MEEM,
	HEH,
	HEH_GOAL,
	HEH_EYES,
	WAW,
	TATWEEL
};

/*
 * Rows from the top. Dots above go at ^, and dots below at v. Without a final or medial form, the
 * isolated or initial one serves.
 */
static const struct {
	const char *isolated, *initial, *final, *medial;
} skeletons[] = {
	[ALEF] = {"# # # # #"},
	[ALEF_HAMZA] = {"## #. .. #. #."},
	[ALEF_HAMZA_BELOW] = {"#. #. #. #. #. .. ## #."},
	[ALEF_MADDA] = {"### ... .#. .#. .#."},
	[HAMZA] = {"... ... .## .#. ###"},
	[BEH] = {"..... ..^.. ..... #...# ##### ..... ..v..", "... .^. ... ..# ### ... .v."},
	[NOON] = {"..... ..^.. ..... #...# #...# #...# .###.", "... .^. ... ..# ### ... .v."},
	[YEH] = {"..... .^.## ..#.. #..#. #...# .###. ..... ..v..", "... .^. ... ..# ### ... .v."},
	[YEH_BARREE] = {"..... ..... ..#.. .#... #.... #####", NULL,
			"..... ..... ..... ..... .#### #.... #####"},
	[HAH] = {"..^.. ..... ##### .#... #.... #..v. #.... .####",
		 ".^... ..... ###.. ...#. ##### ..... ..v..",
		 "..^.. ..... ##### .#.#. #...# #.v.. #.... .####"},
	[DAL] = {".^. ... .#. ..# ###"},
	[REH] = {"... .^. ... ..# ..# ..# ##."},
	[SEEN] = {"....... ....^.. ....... ..#.#.# #.##### #.#.... ###....",
		  "...... ...^.. ...... .#.#.# ######"},
	[SAD] = {".....^. ....... .....## ..#.#.# #.##### #.#.... ###....",
		 "....^. ...... ....## .#.#.# ######"},
	[TAH] = {".#.^. .#... .###. .#..# #####", ".#.^. .#... .###. .#..# #####"},
	[AIN] = {".^.. .... .##. #... .### #... #... .###", "..^. .... ..## .#.. ####",
		 "..^. .... .### ..#. .#.# #... #... .###", "..^. .... .### ..#. ####"},
	[FEH] = {"....^. ...... ...### #..#.# ######", "..^. .... .### .#.# ####"},
	[QAF] = {"...^. ..... ..### ..#.# #.### #...# .###.", "..^. .... .### .#.# ####"},
	[KAF] = {"....# .##.# ....# #...# #####", "..## .#.. ..#. ...# ####"},
	[KEHEH] = {"....## ...#.. ....#. #....# ######", "..## .#.. ..#. ...# ####"},
	[GAF] = {"..#.## .#.#.. ....#. #....# ######", ".#.## #.#.. ...#. ....# #####"},
	[LAM] = {"...# ...# ...# ...# #..# #..# .##.", ".# .# .# .# ##"},
	[LAM_ALEF] = {"#..# #..# .#.# ..## ####"},
	[MEEM] = {".... .... .### .#.# #### #... #... #...", ".... .... .... .### ##.# .###"},
	[HEH] = {".^. ... .## #.# ###", "...... ..#... .##### .#.#.# ######", NULL,
		 ".... .... ..## .#.# #### .#.# ..##"},
	[HEH_GOAL] = {".^. ... .## #.# ###", "... ... ... ..# ### ... .#. .#.",
		      "... ... ... .#. #.#", "... ... ... ... #.# .#. .#."},
	[HEH_EYES] = {"...... ..#... .##### .#.#.# ######", "...... ..#... .##### .#.#.# ######"},
	[WAW] = {".^. ... ### #.# ### ..# ##."},
	[TATWEEL] = {"... ... ... ... ###"},
};

enum dots { BARE, ONE, TWO, THREE, SMALL_TAH, SMALL_HAMZA, ONE_BELOW, TWO_BELOW, THREE_BELOW };

/* Three bits each: the row next to the skeleton, and the one beyond it. */
static const struct {
	uint8_t near, far;
} patterns[] = {
	[ONE] = {2, 0},		[TWO] = {5, 0},	      [THREE] = {5, 2},	    [SMALL_TAH] = {6, 4},
	[SMALL_HAMZA] = {4, 6}, [ONE_BELOW] = {2, 0}, [TWO_BELOW] = {5, 0}, [THREE_BELOW] = {5, 2},
};

/* By how they decompose. A pair comes after its first part alone. */
static const struct letter {
	int32_t code, second;
	enum skeleton skeleton;
	enum dots dots;
} letters[] = {
	{0x0621, 0, HAMZA, BARE},
	{0x0627, 0, ALEF, BARE},
	{0x0627, 0x0653, ALEF_MADDA, BARE},
	{0x0627, 0x0654, ALEF_HAMZA, BARE},
	{0x0627, 0x0655, ALEF_HAMZA_BELOW, BARE},
	{0x0671, 0, ALEF, BARE},
	{0x0628, 0, BEH, ONE_BELOW},
	{0x062A, 0, BEH, TWO},
	{0x062B, 0, BEH, THREE},
	{0x067E, 0, BEH, THREE_BELOW},
	{0x0679, 0, BEH, SMALL_TAH},
	{0x062C, 0, HAH, ONE_BELOW},
	{0x062D, 0, HAH, BARE},
	{0x062E, 0, HAH, ONE},
	{0x0686, 0, HAH, THREE_BELOW},
	{0x062F, 0, DAL, BARE},
	{0x0630, 0, DAL, ONE},
	{0x0688, 0, DAL, SMALL_TAH},
	{0x0631, 0, REH, BARE},
	{0x0632, 0, REH, ONE},
	{0x0698, 0, REH, THREE},
	{0x0691, 0, REH, SMALL_TAH},
	{0x0633, 0, SEEN, BARE},
	{0x0634, 0, SEEN, THREE},
	{0x0635, 0, SAD, BARE},
	{0x0636, 0, SAD, ONE},
	{0x0637, 0, TAH, BARE},
	{0x0638, 0, TAH, ONE},
	{0x0639, 0, AIN, BARE},
	{0x063A, 0, AIN, ONE},
	{0x0640, 0, TATWEEL, BARE},
	{0x0641, 0, FEH, ONE},
	{0x06A4, 0, FEH, THREE},
	{0x0642, 0, QAF, TWO},
	{0x0643, 0, KAF, BARE},
	{0x06A9, 0, KEHEH, BARE},
	{0x06AF, 0, GAF, BARE},
	{0x0644, 0, LAM, BARE},
	{0x0644, 0x0627, LAM_ALEF, BARE},
	{0x0645, 0, MEEM, BARE},
	{0x0646, 0, NOON, ONE},
	{0x06BA, 0, NOON, BARE},
	{0x0647, 0, HEH, BARE},
	{0x0629, 0, HEH, TWO},
	{0x06D5, 0, HEH, BARE},
	{0x06C1, 0, HEH_GOAL, BARE},
	{0x06C3, 0, HEH, TWO},
	{0x06BE, 0, HEH_EYES, BARE},
	{0x0648, 0, WAW, BARE},
	{0x0648, 0x0654, WAW, SMALL_HAMZA},
	{0x0649, 0, YEH, BARE},
	{0x064A, 0, YEH, TWO_BELOW},
	{0x064A, 0x0654, YEH, SMALL_HAMZA},
	{0x06CC, 0, YEH, TWO_BELOW},
	{0x06D2, 0, YEH_BARREE, BARE},
};

static const struct letter *find_letter(int32_t code)
{
	int32_t parts[PARTS_MAX] = {0};
	const struct letter *found = NULL;
	utf8proc_ssize_t count = utf8proc_decompose_char(
		code, parts, PARTS_MAX, UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, NULL);

	if (count < 1 || count > PARTS_MAX || parts[0] < 0x600 || parts[0] > 0x6FF)
		return NULL;
	for (const struct letter *each = letters; each < letters + COUNT(letters); each++)
		if (each->code == parts[0] &&
		    (each->second
			     ? each->second == parts[1]
			     : count == 1 || utf8proc_category(parts[1]) == UTF8PROC_CATEGORY_MN))
			found = each;
	return found;
}

static void draw(const char *art, enum dots dots, struct glyph *glyph)
{
	int width = (int)strcspn(art, " "), away = dots >= ONE_BELOW ? 1 : -1;
	uint8_t *rows = glyph->dots.rows;

	*glyph = (struct glyph){.top = GLYPH_HEIGHT, .advance = (int16_t)(width + 1)};
	glyph->columns = (unsigned)width + 1;
	for (int i = 0; art[i]; i++) {
		int y = i / (width + 1), bit = width - i % (width + 1);

		if (art[i] == '#')
			rows[y] |= 1U << bit;
		if (art[i] == (away > 0 ? 'v' : '^')) {
			rows[y] |= patterns[dots].near << (bit - DOTS_WIDTH / 2);
			rows[clamp_int(y + away, 0, GLYPH_ROWS - 1)] |= patterns[dots].far
									<< (bit - DOTS_WIDTH / 2);
		}
	}
}

bool arabic_glyph(int32_t code, struct glyph *glyph)
{
	const struct letter *letter = find_letter(code);
	int form = utf8proc_get_property(code)->decomp_type;
	bool medial = form == UTF8PROC_DECOMP_TYPE_MEDIAL || code == TATWEEL_CODE;
	bool joins_before = medial || form == UTF8PROC_DECOMP_TYPE_FINAL;
	bool joins_after = medial || form == UTF8PROC_DECOMP_TYPE_INITIAL;

	if (!letter)
		return false;
	const char *open = joins_after ? skeletons[letter->skeleton].initial : NULL;
	const char *joined = joins_after ? skeletons[letter->skeleton].medial
					 : skeletons[letter->skeleton].final;
	draw(joins_before && joined ? joined
	     : open		    ? open
				    : skeletons[letter->skeleton].isolated,
	     letter->code == FARSI_YEH && !joins_after ? BARE : letter->dots, glyph);
	if (joins_before) /* from the last dot on the row to the edge */
		glyph->dots.rows[JOIN_ROW] |= glyph->dots.rows[JOIN_ROW] - 1;
	return true;
}
