#!/usr/bin/env bash
# Tries the last commit in minimal Debian roots, which show a missing package that a used machine
# hides: in one as a user who builds from a clone, in another from the .deb alone.
# Needs root, debootstrap and 5 GB. Usage: tests/install/minimal-root.sh [MIRROR [SUITE]]
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=scripts/common.sh
source "$here/../../scripts/common.sh"

mirror=${1:-$(debian_source REPO_URI)}
suite=${2:-$(debian_source CODENAME)}
if ((EUID != 0)) || ! command -v debootstrap >/dev/null || [[ -z $mirror || -z $suite ]]; then
  echo "Run this as root, with debootstrap installed. If apt knows no Debian mirror, give MIRROR and SUITE." >&2
  exit 2
fi

scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT

# inside ROOT COMMAND...: the mounts end with the command.
inside() {
  # shellcheck disable=SC2016 # for the inner shell
  unshare --mount sh -ec '
    mount -t proc proc "$0/proc"
    mount -t sysfs -o ro sysfs "$0/sys"
    mount -t devpts -o newinstance,ptmxmode=666 devpts "$0/dev/pts"
    mount -t tmpfs tmpfs "$0/dev/shm"
    exec chroot "$0" env -i PATH=/usr/sbin:/usr/bin HOME=/root DEBIAN_FRONTEND=noninteractive "$@"' "$@"
}

install_in() { inside "$1" apt-get -qq install --yes --no-install-recommends "${@:2}" >/dev/null; }

as_user() { inside "$1" runuser --login tester --command "$2"; }

make_root() {
  debootstrap --variant=minbase "$suite" "$1" "$mirror" >/dev/null
  cp /etc/hosts "$1/etc/hosts"
  echo force-unsafe-io >"$1/etc/dpkg/dpkg.cfg.d/scratch-root"
  cp -r "$here" "$1/opt/checks"
  inside "$1" useradd --create-home --shell /bin/bash tester
  inside "$1" apt-get -qq update
}

make_root "$scratch/source"
cp -a "$scratch/source" "$scratch/package"

echo "== From a clone"
install_in "$scratch/source" git sudo
echo 'tester ALL=(ALL) NOPASSWD: ALL' >"$scratch/source/etc/sudoers.d/tester"
git clone --quiet --bare --no-hardlinks "$here/../.." "$scratch/source/opt/centra.git"
inside "$scratch/source" chown -R tester /opt/centra.git
as_user "$scratch/source" "/opt/checks/as-new-user.sh file:///opt/centra.git"

echo "== From the package"
cp "$scratch"/source/home/tester/centra_*.deb "$scratch/package/opt/centra.deb"
dpkg-deb --field "$scratch/package/opt/centra.deb" Version Depends
install_in "$scratch/package" /opt/centra.deb
as_user "$scratch/package" /opt/checks/use-installed.sh
