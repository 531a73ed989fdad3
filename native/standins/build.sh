#!/bin/sh
# Builds CPU stand-ins for NVIDIA's libraries into a directory: the driver and CUDA 12's, and in
# its subdirectory cuda13 the driver and CUDA 13's. They are for tests only.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1"
cd "$1"

# The stand-in NVRTC compiles programs as they come, and carries the headers that they need.
for header in abi device; do
  {
    printf 'R"source('
    cat "$here/$header.h"
    printf ')source"\n'
  } >$header.inc
done

compile() {
  name=$1
  shift
  # shellcheck disable=SC2086 # CXXFLAGS holds several words.
  "${CXX:-c++}" -std=c++17 -fPIC -Wall -Wextra ${CXXFLAGS:-} "$@" -I. -c "$here/$name.cpp"
}

# JCuda asks for symbols whose version is the library's name.
library() {
  name=$1
  shift
  printf '%s { global: *; };\n' "$name" >symbols.map
  "${CXX:-c++}" -shared -o "$name" -Wl,-soname,"$name" -Wl,--version-script=symbols.map "$@"
}

(compile machine -O1 && compile driver -O1 && compile kernels -O2) &
first=$!
compile compiler -O0 "-DSTANDIN_COMPILER=\"${CXX:-c++}\""
compile grid -O2
compile cublas -O3
compile cusolver -O3
wait "$first"

library libcuda.so.1 machine.o driver.o kernels.o grid.o -ldl
for major in 13 12; do
  compile nvrtc -O1 "-DSTANDIN_CUDA_MAJOR=$major"
  library "libnvrtc.so.$major" nvrtc.o compiler.o libcuda.so.1 -ldl
  library "libcublas.so.$major" cublas.o libcuda.so.1
  library "libcusolver.so.$((major - 1))" cusolver.o libcuda.so.1
  # JCusolver links this one too, but nothing in it is called.
  library "libcusolverMg.so.$((major - 1))" libcuda.so.1
  if [ $major = 13 ]; then
    mkdir -p cuda13
    cp libcuda.so.1 cuda13
    mv libnvrtc.so.13 libcublas.so.13 libcusolver.so.12 libcusolverMg.so.12 cuda13
  fi
done
rm ./*.o symbols.map
