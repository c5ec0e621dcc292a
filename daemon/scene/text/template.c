#include "daemon/scene/text/template.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The greatest double, with its commas and decimals. */
enum { NUMBER_BYTES = 512 };

/* [[fill]align][+][0][width][,][.decimals][type], as Python and Rust have it. */
struct format {
	char fill, align, type;
	bool plus, zeros, commas;
	int width, decimals;
};

struct gap {
	char path[LIMIT_PATH_BYTES + 1];
	struct format format;
	const char *stand_in; /* or NULL */
	size_t stand_in_size;
};

struct output {
	char *text;
	size_t size, used;
	bool full;
	bool blanks; /* a gap with no value is left empty */
};

static size_t count_characters(const char *text, size_t size)
{
	size_t count = 0;

	for (size_t i = 0; i < size; i++)
		count += (text[i] & 0xC0) != 0x80;
	return count;
}

static bool is_among(char letter, const char *letters)
{
	return letter && strchr(letters, letter);
}

static bool take(const char **at, char letter)
{
	if (**at != letter)
		return false;
	(*at)++;
	return true;
}

static bool take_number(const char **at, int most, int *number)
{
	for (*number = 0; is_among(**at, "0123456789") && *number <= most; (*at)++)
		*number = *number * 10 + (**at - '0');
	return *number <= most;
}

static bool read_format(const char **at, struct format *format, struct error *error)
{
	if (**at && !is_among(**at, "{}|") && is_among((*at)[1], "<>^"))
		format->fill = *(*at)++;
	if (is_among(**at, "<>^"))
		format->align = *(*at)++;
	format->plus = take(at, '+');
	format->zeros = take(at, '0');
	if (!take_number(at, LIMIT_GAP_WIDTH, &format->width))
		return failure(error, ERR_BAD_VALUE, "a width is at most %d", LIMIT_GAP_WIDTH);
	format->commas = take(at, ',');
	if (take(at, '.') && (!is_among(**at, "0123456789") ||
			      !take_number(at, LIMIT_GAP_DECIMALS, &format->decimals)))
		return failure(error, ERR_BAD_VALUE, "0 to %d decimals are expected after the dot",
			       LIMIT_GAP_DECIMALS);
	if (is_among(**at, "dfxX%"))
		format->type = *(*at)++;
	if (**at && !is_among(**at, "|}"))
		return failure(error, ERR_BAD_VALUE,
			       "a format looks like .1f, 03d, +d, ,d, .0%%, X or >5");
	if (format->decimals >= 0 && is_among(format->type, "dxX"))
		return failure(error, ERR_BAD_VALUE, "the format %c has no decimals", format->type);
	return true;
}

bool template_check_path(const char *path, struct error *error)
{
	size_t size = strlen(path);

	if (size == 0)
		return failure(error, ERR_BAD_VALUE, "a name is expected");
	if (size > LIMIT_PATH_BYTES)
		return failure(error, ERR_BAD_VALUE, "a path is at most %d bytes",
			       LIMIT_PATH_BYTES);
	if (path[0] == '.' || path[size - 1] == '.' || strstr(path, ".."))
		return failure(error, ERR_BAD_VALUE, "a dot in \"%s\" needs a name on each side",
			       path);
	if (strpbrk(path, "[]"))
		return failure(error, ERR_BAD_VALUE,
			       "write an index after a dot, as in trains.0.to");
	return true;
}

/* From an opening brace to just past the closing one. A failure leaves `at` on its cause. */
static bool read_gap(const char **at, struct gap *gap, struct error *error)
{
	const char *start = *at, *path = start + 1 + strspn(start + 1, " ");
	const char *end = path + strcspn(path, ":|{}");
	size_t size = (size_t)(end - path);

	*gap = (struct gap){.format = {.fill = ' ', .decimals = -1}};
	if (end[strcspn(end, "{}")] != '}')
		return failure(error, ERR_BAD_VALUE, "this { is not closed; write {{ for a brace");
	while (size > 0 && path[size - 1] == ' ')
		size--;
	*at = path;
	if (!str_format(gap->path, sizeof(gap->path), "%.*s", (int)size, path))
		return failure(error, ERR_BAD_VALUE, "a path is at most %d bytes",
			       LIMIT_PATH_BYTES);
	if (!template_check_path(gap->path, error))
		return false;
	*at = end;
	if (take(at, ':') && !read_format(at, &gap->format, error))
		return false;
	if (take(at, '|')) {
		gap->stand_in = *at;
		gap->stand_in_size = strcspn(*at, "}");
		*at += gap->stand_in_size;
	}
	(*at)++;
	return true;
}

static bool opens_gap(const char *at)
{
	return at[0] == '{' && at[1] != '{';
}

/* Past one byte of plain text, or a doubled brace. */
static const char *skip_plain(const char *at)
{
	return at + (is_among(at[0], "{}") && at[1] == at[0] ? 2 : 1);
}

static bool failure_in(const char *template, const char *at, struct error *error)
{
	error_prefix(error, "character %zu",
		     count_characters(template, (size_t)(at - template)) + 1);
	return false;
}

bool template_check(const char *template, template_visit *visit, void *arg, struct error *error)
{
	for (const char *at = template; *at;) {
		const char *start = at;
		struct gap gap;

		if (!opens_gap(at))
			at = skip_plain(at);
		else if (!read_gap(&at, &gap, error))
			return failure_in(template, at, error);
		else if (visit && !visit(arg, gap.path, error))
			return failure_in(template, start + 1, error);
	}
	return true;
}

static void put(struct output *out, const char *text, size_t size)
{
	out->full = out->full || size >= out->size - out->used;
	if (out->full)
		return;
	memcpy(out->text + out->used, text, size);
	out->used += size;
	out->text[out->used] = '\0';
}

static void put_padded(struct output *out, const char *text, size_t size,
		       const struct format *format, bool number)
{
	size_t length = format->width && size < out->size ? count_characters(text, size) : size;
	size_t spare = (size_t)format->width > length ? (size_t)format->width - length : 0;
	size_t before = format->align == '^'				     ? spare / 2
			: format->align == '>' || (!format->align && number) ? spare
									     : 0;

	for (size_t i = 0; i < before; i++)
		put(out, &format->fill, 1);
	put(out, text, size);
	for (size_t i = before; i < spare; i++)
		put(out, &format->fill, 1);
}

/* The digits, with no sign. An integer is not taken through a double, which would round it. */
static void write_digits(char *digits, json_t *value, double number, const struct format *format)
{
	unsigned long long whole = (unsigned long long)json_integer_value(value);
	bool hex = is_among(format->type, "xX");

	if (number < 0)
		whole = -whole;
	number = fabs(number);
	if (!json_is_integer(value) && hex)
		whole = (unsigned long long)fmin(round(number), 0x1p63);
	if (hex)
		str_format(digits, NUMBER_BYTES, format->type == 'x' ? "%llx" : "%llX", whole);
	else if (format->type == '%')
		str_format(digits, NUMBER_BYTES, "%.*f%%",
			   format->decimals < 0 ? 0 : format->decimals, number * 100);
	else if (format->decimals >= 0 || format->type == 'f')
		str_format(digits, NUMBER_BYTES, "%.*f",
			   format->decimals < 0 ? 6 : format->decimals, number);
	else if (json_is_integer(value))
		str_format(digits, NUMBER_BYTES, "%llu", whole);
	else if (format->type == 'd')
		str_format(digits, NUMBER_BYTES, "%.0f", round(number));
	else
		str_format(digits, NUMBER_BYTES, "%.15g", number);
}

static void put_number(struct output *out, json_t *value, double number,
		       const struct format *format)
{
	char digits[NUMBER_BYTES], grouped[NUMBER_BYTES] = "", text[NUMBER_BYTES] = "";

	write_digits(digits, value, number, format);
	size_t whole = format->commas ? strspn(digits, "0123456789") : 0;
	for (size_t i = 0; i < whole; i++)
		str_append(grouped, sizeof(grouped), "%s%c", i && (whole - i) % 3 == 0 ? "," : "",
			   digits[i]);
	str_append(grouped, sizeof(grouped), "%s", digits + whole);

	/* A thermometer at -0.04 reads 0.0, with no sign. */
	if (number < 0 && digits[strspn(digits, "0.%")])
		text[0] = '-';
	else if (format->plus)
		text[0] = '+';
	while (format->zeros && strlen(text) + strlen(grouped) < (size_t)format->width)
		str_append(text, sizeof(text), "0");
	str_append(text, sizeof(text), "%s", grouped);
	put_padded(out, text, strlen(text), format, true);
}

/* Many sources quote their numbers. Such text stays as it is unless the format asks for one. */
static bool as_number(json_t *value, const struct format *format, double *number)
{
	const char *text = json_string_value(value);
	char *end;

	*number = json_number_value(value);
	if (!text)
		return json_is_number(value);
	if (!format->type && format->decimals < 0 && !format->plus && !format->zeros &&
	    !format->commas)
		return false;
	if (json_string_length(value) >= NUMBER_BYTES || text[strspn(text, " +-.0123456789eE")])
		return false;
	*number = strtod(text, &end);
	return end != text && !end[strspn(end, " ")] && isfinite(*number);
}

static bool fill_gap(struct output *out, const struct gap *gap, json_t *value, struct error *error)
{
	const char *truth = json_is_true(value) ? "true" : "false";
	double number;

	if (as_number(value, &gap->format, &number))
		put_number(out, value, number, &gap->format);
	else if (json_is_string(value))
		put_padded(out, json_string_value(value), json_string_length(value), &gap->format,
			   false);
	else if (json_is_boolean(value))
		put_padded(out, truth, strlen(truth), &gap->format, false);
	else if (gap->stand_in)
		put_padded(out, gap->stand_in, gap->stand_in_size, &gap->format, gap->format.type);
	else if (out->blanks)
		put_padded(out, "", 0, &gap->format, false);
	else if (!value || json_is_null(value))
		return failure(error, ERR_NOT_FOUND, "%s has no value", gap->path);
	else
		return failure(error, ERR_BAD_VALUE,
			       "%s is an %s, where text or a number is needed", gap->path,
			       json_is_array(value) ? "array" : "object");
	return true;
}

static bool render(const char *template, template_lookup *lookup, void *arg, struct output output,
		   struct error *error)
{
	output.text[0] = '\0';
	for (const char *at = template; *at && !output.full;) {
		struct gap gap;

		if (!opens_gap(at)) {
			put(&output, at, 1);
			at = skip_plain(at);
		} else if (!read_gap(&at, &gap, error)) {
			return failure_in(template, at, error);
		} else if (!fill_gap(&output, &gap, lookup(arg, gap.path), error)) {
			return false;
		}
	}
	if (output.full)
		return failure(error, ERR_TOO_LARGE, "the text comes to more than %zu bytes",
			       output.size - 1);
	return true;
}

bool template_render(const char *template, template_lookup *lookup, void *arg, char *out,
		     size_t size, struct error *error)
{
	return render(template, lookup, arg, (struct output){.text = out, .size = size}, error);
}

bool template_render_blanks(const char *template, template_lookup *lookup, void *arg, char *out,
			    size_t size, struct error *error)
{
	return render(template, lookup, arg,
		      (struct output){.text = out, .size = size, .blanks = true}, error);
}

static json_t *find_item(json_t *array, const char *step, size_t size)
{
	int count = (int)json_array_size(array), index;
	char digits[12];

	if (!str_format(digits, sizeof(digits), "%.*s", (int)size, step) ||
	    !str_to_int(digits, -count, count - 1, &index))
		return NULL;
	return json_array_get(array, (size_t)(index < 0 ? count + index : index));
}

json_t *template_follow(void *root, const char *path)
{
	json_t *value = root;

	while (value && *path) {
		size_t size = strcspn(path, ".");
		json_t *next = json_is_array(value) ? find_item(value, path, size)
						    : json_object_getn(value, path, size);

		/* A key may hold dots itself, as "pm2.5" does. */
		while (!next && path[size] && json_is_object(value)) {
			size += 1 + strcspn(path + size + 1, ".");
			next = json_object_getn(value, path, size);
		}
		value = next;
		path += size + (path[size] == '.');
	}
	return value;
}
