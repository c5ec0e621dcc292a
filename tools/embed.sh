#!/bin/sh
# Usage: embed.sh ROOT FILE...   Writes the C for assets.h's table to standard output.
set -eu
cd "$1"
shift
echo '#include "daemon/api/assets.h"'
number=0
for file; do
	echo "static const unsigned char data$((number += 1))[] = {"
	od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
	echo '0};'
done
echo 'const struct asset assets[] = {'
number=0
for file; do
	number=$((number + 1))
	echo "{\"$file\", data$number, sizeof(data$number) - 1},"
done
echo '{0}};'
