// What the kernels take from their surroundings. For a GPU, clang compiles them
// without a toolkit's headers. For the host, the test driver supplies the rest.
#pragma once

using u8 = unsigned char;
using u16 = unsigned short;
using u32 = unsigned int;
using u64 = unsigned long long;

#ifdef __CUDA__

#include <__clang_cuda_builtin_vars.h> // threadIdx, blockIdx and blockDim

#define __global__ __attribute__((global))
#define __device__ __attribute__((device, always_inline))
#define __shared__ __attribute__((shared))

// Address space 1 is global memory.
template <class T> static __device__ T load(u64 address) {
  return *(const T *)(const __attribute__((address_space(1))) T *)address;
}

template <class T> static __device__ void store(u64 address, T value) {
  *(__attribute__((address_space(1))) T *)address = value;
}

#endif
