# shellcheck shell=bash
# What the scripts share: the packages that they need, and how to build. Source it.

source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=${JOBS:-$(nproc)}

build_packages=(gcc libc6-dev make autoconf automake pkg-config libevent-dev libyaml-dev
	libsctp-dev libjansson-dev libsystemd-dev libdeflate-dev libpcap-dev)
test_packages=(check zlib1g-dev python3 kmod iproute2 iputils-ping iperf3 tshark util-linux)
debian_packages=(build-essential debhelper lintian)
lint_packages=(clang-format clang-tidy shellcheck mandoc mypy)

say() {
	printf '%s: %s\n' "${0##*/}" "$*" >&2
}

apt_get() {
	local command=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 "$@")

	if ((EUID == 0)); then
		"${command[@]}"
	elif command -v sudo >/dev/null; then
		sudo "${command[@]}"
	else
		say "there is no sudo; as root, run: apt-get $*"
		return 1
	fi
}

install_missing() {
	local package missing=()

	if ! command -v dpkg-query >/dev/null; then
		say "this is not Debian or Ubuntu, so install the equivalents of these yourself: $*"
		return 0
	fi
	for package; do
		[[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) == *[ih]i* ]] ||
			missing+=("$package")
	done
	((${#missing[@]})) || return 0
	say "installing ${missing[*]}"
	apt_get update || say "cannot update the package lists; trying those at hand"
	apt_get install -y --no-install-recommends "${missing[@]}" >/dev/null
}

install_for_build() {
	install_missing "${build_packages[@]}"
}

# User-mode Linux lends SCTP to a kernel without it. Not every architecture has the package.
install_for_tests() {
	install_missing "${build_packages[@]}" "${test_packages[@]}"
	install_missing user-mode-linux ||
		say "no user-mode-linux: the SCTP test is skipped unless this kernel has SCTP"
}

install_for_package() {
	install_missing "${build_packages[@]}" "${debian_packages[@]}"
}

install_for_lint() {
	install_missing "${build_packages[@]}" "${test_packages[@]}" "${lint_packages[@]}"
}

# Shows a command's output only if it fails.
quietly() {
	local output

	output=$("$@" 2>&1) || {
		printf '%s\n' "$output" >&2
		return 1
	}
}

# configure_in DIRECTORY [CONFIGURE-ARGUMENT...] leaves the shell there.
configure_in() {
	local arguments_before

	cd "$source_dir" || return
	say "building in $1"
	quietly autoreconf --install
	mkdir -p "$1"
	cd "$1" || return
	arguments_before=$(./config.status --config 2>/dev/null || true)
	quietly ../configure "${@:2}"
	# make does not notice new compiler flags.
	[[ $(./config.status --config) == "$arguments_before" ]] || quietly make clean
}

# The same, and builds.
build() {
	configure_in "$@"
	make -s -j"$jobs"
}
