#!/usr/bin/env bash
# Runs scripts/get-data on a repository that it makes, whose head has moved past the pinned commit.
set -euo pipefail
script=$(cd "$(dirname "$0")/../.." && pwd)/scripts/get-data
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git init --quiet origin
commit() {
  mkdir -p origin/models/meshes
  echo "$1" | tee origin/LICENSE origin/models/meshes/a.stl >origin/unwanted
  tar -C origin/models/meshes -cjf origin/models/packed.tar.bz2 a.stl
  git -C origin add .
  git -C origin -c user.name=test -c user.email=test@example.invalid commit --quiet -m "$1"
}
commit pinned
printf 'cell | file://%s | %s | a credit\n  LICENSE\n  models/meshes meshes\n  models/packed.tar.bz2\n' \
  "$work/origin" "$(git -C origin rev-parse HEAD)" >sources.txt
commit later

"$script" sources.txt data
[[ $(cat data/cell/meshes/a.stl data/cell/LICENSE | xargs) == "pinned pinned" && ! -e data/cell/unwanted ]]
[[ $(cat data/cell/models/a.stl) == pinned ]]
grep -q "a credit" data/CREDITS.txt

echo "  absent.stl" >>sources.txt
if "$script" sources.txt other 2>errors; then exit 1; fi
grep -q "has no absent.stl" errors
[[ ! -e other ]]
