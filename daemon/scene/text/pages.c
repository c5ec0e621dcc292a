#include "daemon/scene/text/pages.h"

#include "base/arith.h"

#define PAGE_SHORTEST (2 * SEC)
#define PAGE_LONGEST (4 * SEC)
#define TO_FIND_THE_START SEC

/* Each second. A square glyph, such as an ideograph, counts as two. */
enum { LETTERS_READ = 15 };

static int lines_on_a_page(const struct layout *layout, int box_height)
{
	if (layout->height <= box_height) /* then its lines may differ in height */
		return max_int(1, layout->lines);
	/* The last row of a line is the gap below it, or a descender's tip. */
	return max_int(1, (box_height + layout->scale) / layout->line_height);
}

int pages_count(const struct layout *layout, int box_height)
{
	int lines = lines_on_a_page(layout, box_height);

	return (layout->lines + lines - 1) / lines;
}

/* For the glyphs from `*next` on that stand above `bottom`. */
static nsec reading_time(const struct layout *layout, int bottom, int *next)
{
	int letters = 0;

	for (; *next < layout->count; ++*next) {
		const struct placed *placed = &layout->glyphs[*next];

		if (placed->glyph.advance > 0 && placed->y > bottom)
			break;
		letters += (placed->glyph.advance > 0) +
			   (4 * placed->glyph.advance * layout->scale > 3 * layout->line_height);
	}
	return earlier(PAGE_LONGEST,
		       later(PAGE_SHORTEST, TO_FIND_THE_START + letters * SEC / LETTERS_READ));
}

struct page page_at(const struct layout *layout, int box_height, nsec time)
{
	int height = lines_on_a_page(layout, box_height) * layout->line_height, next = 0;
	nsec pass = 0;

	for (int top = 0; top == 0 || top < layout->height; top += height)
		pass += reading_time(layout, top + height, &next);
	struct page page = {.ends = time / pass * pass, .pass_end = (time / pass + 1) * pass};
	for (next = 0; (page.ends += reading_time(layout, page.top + height, &next)) <= time;)
		page.top += height;
	page.height = min_int(height, layout->height - page.top);
	return page;
}
