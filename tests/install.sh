#!/usr/bin/env bash
# The installed programs run the installed examples, away from the source and build trees.
set -euo pipefail

root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
make=(env MAKEFLAGS= make -s -C "$NRSCHED_BUILD" DESTDIR="$root")
"${make[@]}" install
shipped=("$NRSCHED_SOURCE"/conf/*.yaml)
cd "$root"
unset NRSCHED_SOURCE NRSCHED_BUILD

installed() {
	find "$root" -type f -not -path '*/bash-completion/*' -name "$1" | grep . || {
		echo "$1 is not installed" >&2
		return 1
	}
}

for program in nrschedd nrschedctl nrsched-phy nrsched-sim nrsched-tun; do
	"$(installed "$program")" --version | grep "^$program "
	installed "$program.[18]"
	grep -q "^complete .* $program" "$(find "$root" -path "*/completions/$program")"
done
installed nrsched.yaml.5
[[ -d $(dirname "$root$(sed -n 's/^ExecStart=.* -c //p' "$(installed nrschedd@.service)")") ]]

examples=$(dirname "$(installed minimal.yaml)")
for name in "${shipped[@]##*/}"; do
	example=$examples/$name
	echo "$example"
	"$(installed nrschedd)" -c "$example" --check
	"$(installed nrsched-sim)" -c "$example" --seconds 0.2 --json | python3 -c '
import json, sys
stats = json.load(sys.stdin)
assert stats["violations"] == 0 and stats["dl"]["mbps"] > 0, stats'
done

"${make[@]}" uninstall
if find "$root" -not -type d | grep .; then
	echo "make uninstall left these" >&2
	exit 1
fi
