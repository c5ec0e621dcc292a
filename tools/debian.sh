#!/bin/sh
# Sourced by the scripts that need more of Debian than ./bootstrap installs.

# missing PACKAGE...: prints those that are not installed, one to a line.
missing() {
	for package; do
		dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
			echo "$package"
	done
}

# need PACKAGE...: installs those that are missing.
need() {
	missing=$(missing "$@" | xargs)
	[ -n "$missing" ] || return 0
	echo "Installing $missing"
	set -- sh -c "apt-get update -qq &&
		DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing"
	[ "$(id -u)" = 0 ] || set -- sudo "$@"
	"$@"
}

# What debian/control in the present directory asks for, without versions and profiles.
build_dependencies() {
	sed -n '/^Build-Depends:/,/^[A-Z]/s/^ \([a-z0-9.+-]*\).*/\1/p' debian/control |
		sed 's/^debhelper-compat$/debhelper/'
}

# This machine's Debian release, from the mirrors that it uses, as lines of a sources.list.
debian_sources() {
	# shellcheck disable=SC2016 # apt expands these
	set -- "$(apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' \
		'Origin: Debian' 'Component: main' 'Identifier: Packages' | sort -u)"
	[ -n "$1" ] || { echo "apt knows no Debian mirror; run apt-get update" >&2 && return 1; }
	echo "$1"
}

# copy_tree DIRECTORY: the sources as they are now, without what git ignores.
copy_tree() {
	mkdir -p "$1"
	git ls-files -z --cached --others --exclude-standard |
		tar -c --null --ignore-failed-read -T - | tar -x -C "$1"
}

# logged FILE COMMAND...: prints the end of its output only if it fails.
logged() {
	log=$1
	shift
	"$@" >"$log" 2>&1 || { tail -n 40 "$log" >&2 && return 1; }
}
