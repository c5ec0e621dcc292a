/* What can be known of a text without a font: its graphemes, their direction and their joining. */
#ifndef DAEMON_SCENE_TEXT_PROSE_H
#define DAEMON_SCENE_TEXT_PROSE_H

#include <stdbool.h>
#include <stdint.h>

/* The most characters that are kept of one grapheme. */
enum { GRAPHEME_MAX = 8 };

enum grapheme_kind {
	GRAPHEME_LETTER, /* or digit */
	GRAPHEME_SYMBOL,
	GRAPHEME_SPACE,
	GRAPHEME_NEWLINE,
	GRAPHEME_CONTROL,
	GRAPHEME_HIDDEN,
};

/* How well a line may start at a grapheme. */
enum seam { SEAM_IN_WORD, SEAM_TIGHT, SEAM_SYLLABLE, SEAM_OPEN };

/* Where its glyphs came from, best first. */
enum match { MATCH_OWN, MATCH_BORROWED, MATCH_NEAR, MATCH_BOX };

/* What a reader takes for one character. */
struct grapheme {
	int first; /* among the codes */
	uint8_t length;
	uint8_t kind, seam;
	uint8_t level;	    /* of the bidi algorithm: odd runs from right to left */
	bool tab;	    /* a space that ends a column */
	bool right_to_left; /* its paragraph */

	/* These belong to the setting that is being tried. */
	bool tall; /* its paragraph is in a taller font than was asked for */
	uint8_t match;
};

struct prose {
	int32_t *codes; /* in NFC */
	int32_t *forms; /* the same, joined and mirrored, for a font with no rules of its own */
	int length;
	int paragraphs, inked; /* how many graphemes are letters or symbols */
	bool plain, bidi;      /* nothing but ASCII; something runs from right to left */
	bool has_tabs;
	int count;
	struct grapheme graphemes[];
};

/* It stops once `most` graphemes have ink. NULL for want of memory; release it with free(). */
struct prose *prose_create(const char *text, int most);

bool code_is_mark(int32_t code);
bool code_is_hidden(int32_t code);

#endif
