#include "daemon/adapters/http/console.h"

#include <string.h>

#include "base/arith.h"
#include "base/str.h"

enum { NAME_MAX_BYTES = 96 };

const struct asset *console_file(const char *path)
{
	char name[NAME_MAX_BYTES];

	if (!str_format(name, sizeof(name), "daemon/adapters/http/console%s",
			strcmp(path, "/") == 0 ? "/index.html" : path))
		return NULL;
	return asset_find(name);
}

const char *console_file_type(const struct asset *asset)
{
	static const char *const types[][2] = {
		{".html", "text/html; charset=utf-8"},
		{".css", "text/css; charset=utf-8"},
		{".js", "text/javascript; charset=utf-8"},
		{".svg", "image/svg+xml"},
	};

	for (size_t i = 0; i < COUNT(types); i++)
		if (str_same(strrchr(asset->name, '.'), types[i][0]))
			return types[i][1];
	return "application/octet-stream";
}
