#!/usr/bin/env bash
# Installs a build into a scratch folder, then builds and runs a copy of the C++ examples against it.
set -euo pipefail
build=$1 examples=$2 flags=$3
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cmake --install "$build" --prefix "$scratch/prefix"
cp -r "$examples" "$scratch/source"
cmake -S "$scratch/source" -B "$scratch/build" -G Ninja -DCMAKE_PREFIX_PATH="$scratch/prefix" -DCMAKE_CXX_FLAGS="$flags"
cmake --build "$scratch/build"
"$scratch/prefix/bin/copic" --version
test "$("$scratch/build/first")" = "optimal 11"
test "$("$scratch/build/own_family")" = "optimal -15"
