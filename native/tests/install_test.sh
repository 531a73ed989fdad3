#!/bin/sh
# Installs, moves the prefix, and builds and runs programs against it outside the checkout.
# Usage: install_test.sh BUILD_FOLDER, with CMAKE, CC and, where they were found, FC and MPICC set.
set -eux
tests=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

"$CMAKE" --install "$1" --prefix "$work/first" >/dev/null
mv first prefix
prefix=$work/prefix
test -f prefix/include/vbam_target.h
prefix/bin/vbam --version
if grep -rF -e "$work/first" -e "$1" prefix/lib/cmake prefix/lib/pkgconfig ||
  ldd prefix/lib/libvbam.so | grep -e libmpi -e libjvm ||
  nm -D --defined-only prefix/lib/libvbam.so | grep -v ' vbam_'; then
  exit 1
fi

mkdir source
cp "$tests"/consumer/* "$tests"/support/gaussian.* "$tests/support/check.h" \
  "$tests/../../examples/c/ranks.c" source
"$CMAKE" -S source -B build -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_BUILD_TYPE=Release
"$CMAKE" --build build
build/from_c seed=1
[ -z "$FC" ] || build/from_fortran 2

export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
# shellcheck disable=SC2046 # pkg-config prints several words.
{
  "$CC" -O2 -Wall -Wextra -Werror -o from_c source/posterior.c source/gaussian.c \
    $(pkg-config --cflags --libs vbam) -lm
  [ -z "$FC" ] || "$FC" -O2 -o from_fortran source/gaussian.f90 source/posterior.f90 \
    $(pkg-config --cflags --libs vbam-fortran)
  [ -z "$MPICC" ] || "$MPICC" -o ranks source/ranks.c $(pkg-config --cflags --libs vbam-mpi)
}
./from_c seed=3
[ -z "$FC" ] || ./from_fortran 4

# The module from its installed source, as for another compiler.
if [ -n "$FC" ]; then
  "$FC" -o from_source prefix/include/vbam_c.f90 prefix/include/vbam.f90 source/gaussian.f90 \
    source/posterior.f90 -Lprefix/lib -lvbam
  LD_LIBRARY_PATH="$prefix/lib" ./from_source 4
fi

# A prefix whose name Java's class path cannot hold.
far=$work/$(printf 'a\360\237\230\200')
cp -r prefix "$far"
"$CC" -o from_far source/posterior.c source/gaussian.c -I"$far/include" -L"$far/lib" -lvbam -lm
LC_ALL=C.UTF-8 LD_LIBRARY_PATH="$far/lib" ./from_far seed=3
"$far/bin/vbam" --version 2>&1 | grep "beyond U+FFFF"
near=$work/$(printf '\303\251')
mv "$far" "$near"
LC_ALL=C "$near/bin/vbam" --version

rm -r prefix/share/vbam
./from_c seed=3 2>&1 | grep "jars did not load from"
