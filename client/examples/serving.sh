#!/bin/sh
# Calls a ticket number over HTTP. Usage: serving.sh NUMBER [DISPLAY]
set -eu
display="${VFD_URL:-http://127.0.0.1:8612}/v1/displays/${2:-all}"

curl -sS --fail-with-body -X PUT -d "Now serving $1" "$display/screens/serving?align=center"
curl -sS --fail-with-body -d "$1" "$display/notifications?font=auto&align=center&blink&dwell=3"
