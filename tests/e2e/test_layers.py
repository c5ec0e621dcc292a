"""tools/layers refuses an include that runs the wrong way, however it is written."""
import shutil
import subprocess

import pytest

from harness import SOURCE

pytestmark = pytest.mark.skipif(not shutil.which("git") or not (SOURCE / "tools/layers").exists(),
                                reason="it is a check of a git checkout")


@pytest.mark.parametrize("path, line, cause", [
    ("daemon/api/a.c", '#include "daemon/core/daemon.h"', ""),
    ("daemon/api/a.c", "#include <jansson.h>", ""),
    ("base/a.c", '#include "daemon/core/daemon.h"', "is not below"),
    ("base/a.c", "#include <daemon/core/daemon.h>", "is not below"),
    ("base/a.c", ' # include "daemon/core/daemon.h"', "is not below"),
    ("daemon/scene/a.c", '#include "../core/daemon.h"', "does not know the folder"),
    ("daemon/scene/a.c", '#include "proto/shadow.h"', "knows no module"),
    ("daemon/port/a.c", "#include <jansson.h>", "knows no JSON"),
    ("proto/emu/a.c", '#include "proto/model.h"', "shares nothing")])
def test_an_include_in_a_new_file(tmp_path, path, line, cause):
    subprocess.run(["git", "init", "-q", tmp_path], check=True)
    (tmp_path / path).parent.mkdir(parents=True)
    (tmp_path / path).write_text(line + "\n")
    result = subprocess.run([SOURCE / "tools/layers"], cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == bool(cause) and cause in result.stdout
