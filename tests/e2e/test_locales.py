"""Clocks in other languages."""
import os
import pathlib
import subprocess

import pytest

from harness import STANDARD, run


@pytest.mark.skipif(not pathlib.Path("/usr/share/i18n/locales").is_dir(), reason="needs locales")
def test_a_clock_speaks_its_locale(lab):
    # These encodings compile much faster than UTF-8.
    for name, encoding in ("de_DE", "ISO-8859-1"), ("ru_RU", "KOI8-R"):
        subprocess.run(["localedef", "-i", name, "-f", encoding, lab.directory / name], check=True)
    # The C library's newlocale() leaks its copy of LOCPATH.
    env = {**os.environ, "LOCPATH": str(lab.directory), "LC_ALL": "", "LC_TIME": "de_DE",
           "LSAN_OPTIONS": "detect_leaks=0"}
    daemon = lab.daemon(STANDARD, {"env": env})

    def draw(display, screen):
        daemon.ok("PUT", f"{display}/screens/s", screen)
        return daemon.frame(display)

    def clock(**fields):
        return draw("door", {"widgets": [{"type": "clock", **fields}]})

    def any_of(words):
        return [draw("hall", {"text": word}) for word in words.split()]
    german = any_of("Montag Dienstag Mittwoch Donnerstag Freitag Samstag Sonntag")
    russian = any_of("ПН ВТ СР ЧТ ПТ СБ ВС")
    assert clock(format="%^a", locale="ru-RU") in russian
    assert clock(format="%a→", locale="C") in any_of("Mon→ Tue→ Wed→ Thu→ Fri→ Sat→ Sun→")
    assert clock(format="%A") in german
    assert clock(format="%^a") not in russian
    lab.configure(STANDARD, locale="ru_RU.UTF-8")
    assert daemon.reload().startswith("reloaded")
    assert daemon.frame("door") in russian
    assert clock(format="%A", locale="de") in german


def test_a_missing_locale_is_named_with_its_line(lab):
    result = run("vfdd", "--check", "-c", lab.configure(STANDARD, locale="xx_XX"))
    assert result.returncode == 1 and "vfdd.conf:" in result.stderr
    assert "locale-gen" in result.stderr
