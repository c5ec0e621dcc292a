#include "daemon/scene/text/seams.h"

#include <uchar.h>

enum { ZERO_WIDTH_SPACE = 0x200B, THAI = 0xE00, LAO = 0xE80, LAO_END = 0xF00 };

/* Punctuation and small kana stay with what they belong to. */
static const char32_t never_first[] =
	U"!%),.:;?]}’”…‥、。々〉》」』】〕〗〜・ーゝゞヽヾ！％），．：；？］｝～｡｣､"
	U"ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ";
static const char32_t never_last[] = U"$([{£¥‘“〈《「『【〔〖＄（［｛｢￥";

static bool among(const char32_t *set, char32_t code)
{
	while (*set && *set != code)
		set++;
	return *set;
}

/* Korean is left out: it has spaces between its words. */
static bool is_chinese_or_japanese(int32_t code)
{
	return (code >= 0x2E80 && code <= 0x312F) || (code >= 0x3190 && code <= 0x9FFF) ||
	       (code >= 0xF900 && code <= 0xFAFF) || (code >= 0xFF01 && code <= 0xFF0F) ||
	       (code >= 0xFF1A && code <= 0xFF20) || (code >= 0x20000 && code <= 0x3FFFF);
}

/* Lao has its letters in the same places as Thai. 0 for any other script. */
static char32_t as_thai(int32_t code)
{
	if (code < THAI || code >= LAO_END)
		return 0;
	return (char32_t)(code >= LAO ? code - (LAO - THAI) : code);
}

/* Only a consonant at the start of a syllable carries a vowel or a tone. */
static bool has_vowel_or_tone(const struct prose *prose, const struct grapheme *g)
{
	char32_t next = g->first + 1 < prose->length ? as_thai(prose->codes[g->first + 1]) : 0;

	return (next >= U'ะ' && next <= U'\u0E39') || (next >= U'\u0E48' && next <= U'\u0E4B');
}

/* Finding words would take a dictionary, but spelling shows where many syllables start. */
static enum seam thai_seam(const struct prose *prose, const struct grapheme *g)
{
	static const char32_t leading[] = U"เแโใไ";
	char32_t code = as_thai(prose->codes[g->first]),
		 before = as_thai(prose->codes[g[-1].first]);
	bool may_be_second =
		g[-1].length == 1 && among(U"งญนมยรลว", code) &&
		(before == U'ห' || (among(U"กขคตทปผพบฟดจศสอ", before) && among(U"ยรลว", code)));

	if (among(leading, before) || among(U"ะาๅๆฯ", code))
		return SEAM_TIGHT;
	if (among(leading, code) || among(U"ะำๆ", as_thai(prose->codes[g->first - 1])))
		return SEAM_SYLLABLE;
	return has_vowel_or_tone(prose, g) && !may_be_second ? SEAM_SYLLABLE : SEAM_IN_WORD;
}

static enum seam seam_before(const struct prose *prose, const struct grapheme *g)
{
	int32_t code = prose->codes[g->first], before = prose->codes[g[-1].first];

	if (before == ZERO_WIDTH_SPACE)
		return SEAM_OPEN;
	if (as_thai(code) && as_thai(before))
		return thai_seam(prose, g);
	if (!is_chinese_or_japanese(code) && !is_chinese_or_japanese(before))
		return SEAM_IN_WORD;
	return among(never_first, code) || among(never_last, before) ? SEAM_TIGHT : SEAM_OPEN;
}

void seams_find(struct prose *prose)
{
	for (int i = 1; !prose->plain && i < prose->count; i++)
		prose->graphemes[i].seam = seam_before(prose, &prose->graphemes[i]);
}
