#!/usr/bin/env bash
# The installed programs run the installed examples, away from the source and build trees.
set -euo pipefail

root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
MAKEFLAGS='' make -s -C "$NRSCHED_BUILD" install DESTDIR="$root"
cd "$root"
unset NRSCHED_SOURCE NRSCHED_BUILD

installed() {
	find "$root" -type f -name "$1" | grep . || {
		echo "$1 is not installed" >&2
		return 1
	}
}

for program in nrschedd nrschedctl nrsched-phy nrsched-sim nrsched-tun; do
	"$(installed "$program")" --version | grep "^$program "
	installed "$program.[18]"
done
installed nrsched.yaml.5

examples=$(dirname "$(installed minimal.yaml)")
for example in "$examples"/*.yaml; do
	echo "$example"
	"$(installed nrschedd)" -c "$example" --check
	"$(installed nrsched-sim)" -c "$example" --seconds 0.2 --json | python3 -c '
import json, sys
stats = json.load(sys.stdin)
assert stats["violations"] == 0 and stats["dl"]["mbps"] > 0, stats'
done
