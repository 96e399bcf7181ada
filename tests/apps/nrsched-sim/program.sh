#!/bin/bash
# nrsched-sim as a user runs it.
set -euo pipefail

sim=("$NRSCHED_BUILD/nrsched-sim" -c "$NRSCHED_SOURCE/conf/demo.yaml" --seconds 0.1)

fail() {
	echo "FAIL: $*" >&2
	exit 1
}

# Takes the exit status, a part of the message, and further arguments.
refuses() {
	local status=0 message
	message=$("${sim[@]}" "${@:3}" 2>&1 >/dev/full) || status=$?
	[[ $status == "$1" && $message == *"$2"* ]] || fail "${*:3}: status $status: $message"
}

first=$("${sim[@]}" --json)
[[ $first == *'"violations":'* ]] || fail "no stats: $first"
[[ $first == "$("${sim[@]}" --json --seed 1)" ]] || fail "one seed gave two runs"
[[ $first != "$("${sim[@]}" --json --seed 2)" ]] || fail "two seeds gave one run"

grid=$(mktemp)
trap 'rm -f "$grid"' EXIT
[[ $first == "$("${sim[@]}" --json --grid "$grid")" ]] || fail "drawing changed the run"
grep -q 'class="control"' "$grid" || fail "the grid shows no control channel"

letters=$("${sim[@]}" --grid - --last 2)
[[ $letters == Downlink$'\n'*' 0|'??????????????'|'??????????????$'|\n'*'. free' ]] ||
	fail "not two slots in letters, alone: $letters"

refuses 1 "standard output" --grid -
refuses 2 "standard output" --grid - --json
refuses 2 "--last" --grid - --last 41
refuses 2 "one run" --grid - --sweep cell.pci=1,2
refuses 1 "$grid/x.svg" --grid "$grid/x.svg"
refuses 2 "cell.prbs" --set cell.prbs=1000
refuses 2 "--seconds" --seconds 1e30
refuses 1 "cannot print the stats"
