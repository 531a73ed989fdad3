#!/bin/sh
# Checks that the libraries in a folder export every symbol that released programs may link.
set -eu
status=0
while read -r library symbol; do
  # The Fortran and MPI libraries are built only where their compilers are found.
  if [ -e "$1/${library%.1}" ] && ! nm -D --defined-only "$1/$library" | grep -q " $symbol\$"; then
    echo "$library no longer exports $symbol." >&2
    status=1
  fi
done <"$(dirname "$0")/symbols.txt"
exit $status
