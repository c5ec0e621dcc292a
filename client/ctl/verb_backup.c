/* All that the daemon stores, to a file and back. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "client/ctl/ctl.h"

/* A backup wraps each screen in three more levels. */
enum { BACKUP_DEPTH = CTL_JSON_DEPTH + 3 };

/* An earlier backup of that name is replaced only by a whole one. */
static bool save(struct ctl *ctl, const char *path, const char *text)
{
	int status = file_replace(path, text, strlen(text), 0600);

	return status == 0 || failure(&ctl->error, ERR_SYSTEM, "%s: %s", path, strerror(status));
}

bool verb_backup(struct ctl *ctl, int count, char **args)
{
	json_t *backup = remote_call(ctl, "backup.get", json_object());

	if (!backup)
		return false;
	bool to_file = count > 0 && strcmp(args[0], "-") != 0;
	char *text = to_file ? json_dumps(backup, JSON_COMPACT | JSON_REAL_PRECISION(15)) : NULL;
	bool ok = !to_file ? print_json(ctl, backup)
		  : text   ? save(ctl, args[0], text)
			   : failure_memory(&ctl->error);

	free(text);
	json_decref(backup);
	return ok;
}

bool verb_restore(struct ctl *ctl, int count, char **args)
{
	size_t size;
	void *data = file_read(args[0], CTL_FILE_MAX, &size, &ctl->error);
	json_t *backup = data ? json_parse(data, size, BACKUP_DEPTH, &ctl->error) : NULL;
	json_t *result =
		backup ? words_write(ctl, "backup.put", json_pack("{so}", "backup", backup)) : NULL;

	free(data);
	if (!result)
		return false;
	if (!ctl->json && number_of(result, "kept") > 0)
		printf("Restored. Screens that are kept, but cannot be shown here: %d\n",
		       number_of(result, "kept"));
	json_decref(result);
	return print_done(ctl);
}
