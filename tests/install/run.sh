#!/usr/bin/env bash
# Installs a build into a scratch folder, then builds and runs copies of the C++ examples and of the released
# programs against it.
set -euo pipefail
build=$1 root=$2 flags=$3
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cmake --install "$build" --prefix "$scratch/prefix"
for project in examples/cpp tests/release/program; do
  name=$(basename "$project")
  cp -r "$root/$project" "$scratch/$name"
  cmake -S "$scratch/$name" -B "$scratch/$name/build" -G Ninja -DCMAKE_PREFIX_PATH="$scratch/prefix" -DCMAKE_CXX_FLAGS="$flags"
  cmake --build "$scratch/$name/build"
done
"$scratch/program/build/version_1" "$scratch"
"$scratch/program/build/version_2" "$scratch"
"$scratch/prefix/bin/copic" --version
test "$("$scratch/cpp/build/first")" = "optimal 11"
test "$("$scratch/cpp/build/own_family")" = "optimal -15"
