#!/usr/bin/env bash
# Tests the cuda backend without a GPU: through the real binding, on the test
# driver in gpu/testdriver. It needs Linux, g++ 11 or newer, and clang.
#
#   gpu/test.sh               checks the PTX and runs the tagged tests
#   gpu/test.sh exec CMD...   runs CMD where "-tags cuda" builds and runs on the test driver
#
# BUCKETLAB_CUDA_INCLUDE may name a toolkit's include directory, to use its cuda.h.
set -euo pipefail
gpu=$(cd "$(dirname "$0")" && pwd)
build=$gpu/.build

need() {
	command -v "$1" >/dev/null && return
	echo "gpu/test.sh needs $1; on Debian, apt-get install $1" >&2
	exit 1
}

# The binding carries a preprocessed cuda.h, which is enough to compile it.
derive_header() {
	local binding
	binding=$(cd "$gpu" && go mod download gorgonia.org/cu && go list -m -f '{{.Dir}}' gorgonia.org/cu) || return
	printf '%s\n' '#pragma once' '#include <stdint.h>' '#include <stdlib.h>' \
		'#define CU_TRSF_READ_AS_INTEGER 1' '#define CU_TRSF_NORMALIZED_COORDINATES 2'
	sed -n '/^typedef uint32_t cuuint32_t/,$p' "$binding/cmd/genlib/cuda.h"
}

# The binding links against the whole API. What the driver lacks says so.
derive_stubs() {
	echo '#include <stdio.h>'
	g++ -E -x c -isystem "$include" - <<<'#include <cuda.h>' | grep -oE '\bcu[A-Z]\w*\s*\(' | tr -d ' (' | sort -u |
		sed 's/.*/__attribute__((weak)) int &(void) { fputs("test device: no &\\n", stderr); return 801; }/'
}

# Its own soname keeps a binary built with the derived header, which lacks the
# _v2 renames, from ever loading a real driver.
build_driver() {
	derive_stubs | g++ -x c -fPIC -c -o "$build/stubs.o" -
	g++ -std=c++20 -O2 -Wall -Wextra -Wno-unknown-pragmas -Wno-subobject-linkage -shared -fPIC -isystem "$include" \
		-Wl,-soname,libcuda-test.so -o "$build/libcuda-test.so" "$gpu"/testdriver/*.cpp "$build/stubs.o"
	ln -sf libcuda-test.so "$build/libcuda.so"
}

need g++
mkdir -p "$build/include"
include=${BUCKETLAB_CUDA_INCLUDE:-$build/include}
header=$(derive_header)
cmp -s - "$build/include/cuda.h" <<<"$header" || echo "$header" >"$build/include/cuda.h"
sources=$(cat "$0" "$include/cuda.h" "$gpu"/testdriver/* "$gpu"/kernels/{eliminate.cu,device.h} | sha256sum)
if [[ $(cat "$build/sources" 2>/dev/null) != "$sources" ]]; then
	rm -f "$build/sources"
	build_driver
	echo "$sources" >"$build/sources"
fi
export CGO_ENABLED=1 CGO_CFLAGS="-O2 -I$gpu/cuda13 -I$include" CGO_LDFLAGS="-L$build -Wl,-rpath,$build"

if [[ ${1-} == exec && $# -gt 1 ]]; then
	shift
	exec "$@"
elif [[ $# -gt 0 ]]; then
	echo "usage: gpu/test.sh [exec CMD...]" >&2
	exit 2
fi

need clang
"$gpu/kernels/build.sh" --check
cd "$gpu/.."
go test -tags cuda -count=1 ./gpu/...
go test -tags cuda -count=1 -run CUDA ./cmd/bucketlab
