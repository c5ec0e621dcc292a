/* Dividing a length among the children of a row, or the columns of a table. */
#ifndef DAEMON_SCENE_WIDGETS_SHARE_H
#define DAEMON_SCENE_WIDGETS_SHARE_H

struct share {
	int size, least;
	double grow;
};

int shares_total(const struct share *shares, int count);

/* Takes up to `excess` from the largest, so that small ones stay whole. */
void shares_shrink(struct share *shares, int count, int excess);

/* Gives all of `spare` to those that grow, if any do. */
void shares_grow(struct share *shares, int count, int spare);

#endif
