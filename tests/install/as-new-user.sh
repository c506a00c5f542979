#!/usr/bin/env bash
# Clones a repository into a path with spaces, uses its two commands, installs it, and uses the
# installation with the checkout gone. Leaves a .deb in the home folder. For minimal-root.sh.
set -euo pipefail
repository=$1
checkout="$HOME/my projects/centra checkout"
prefix="$HOME/my programs"

git clone --quiet "$repository" "$checkout"
cd "$checkout"
scripts/run
scripts/run | tee "$HOME/second-run.log"
if grep Installing "$HOME/second-run.log"; then exit 1; fi
test -s "$(sed -n 's/^Picture: *//p' "$HOME/second-run.log")"
scripts/test -R unit --no-tests=error

cmake --install build --prefix "$prefix" >/dev/null
sudo apt-get -qq install --yes --no-install-recommends dpkg-dev file >/dev/null
(cd build && cpack -B "$HOME")
cd
rm -r "$HOME/my projects" --force
PATH="$prefix/bin:$PATH" "$(dirname "${BASH_SOURCE[0]}")/use-installed.sh"
