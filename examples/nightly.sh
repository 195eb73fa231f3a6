#!/bin/sh
# Sweep the cases, and tell what changed since the last run.
#
#     nightly.sh CASES BASE.toml FOLDER [more options for selector sweep]
#
# It prints only when there is something to read, so cron mails only then. At 02:30 each night:
#
#     30 2 * * * cd /srv/guides && PATH=/srv/guides/.venv/bin:$PATH sh examples/nightly.sh examples/cases.csv examples/base.toml results
#
# Exit status: 0 nothing changed, 1 changes or bad rows, 2 the sweep failed.
set -u

if [ $# -lt 3 ]; then
    echo "usage: $0 CASES BASE.toml FOLDER [more options for selector sweep]" >&2
    exit 2
fi
cases=$1 base=$2 folder=$3
shift 3
mkdir -p "$folder" || exit 2

# Named by the day: a second try on the same day resumes, and the next night starts afresh.
today="$folder/$(date +%Y-%m-%d).parquet"
last="$folder/last.parquet"
log="$folder/sweep.log"

selector sweep "$cases" --base "$base" -o "$today" --resume "$@" 2>"$log"
status=$?
[ "$status" -eq 0 ] || cat "$log" >&2
[ "$status" -le 1 ] && [ -f "$today" ] || exit 2

if [ -f "$last" ]; then
    changes=$(selector diff "$last" "$today" --threshold 5%)
    case $? in
    0) ;;
    1) printf '%s\n' "$changes" && status=1 ;;
    *) exit 2 ;;
    esac
fi
cp "$today" "$last.new" && mv "$last.new" "$last" || exit 2
exit "$status"
