// The paper's Gpu::Aggregate and Gpu::Eliminate as one kernel, so that the joint
// table never exists. A thread computes one cell of the output. The eliminated
// variable is outermost in a message, so neighbouring threads read neighbouring
// cells, or the same one.
//
// After changing this file or device.h, run gpu/kernels/build.sh.

#include "device.h"

enum Kind : u16 { TERM, INPUT, CREDIT };

// A program lists, for each operand, its terms and then the operand itself.
// gpu/internal/chunk writes it.
struct alignas(16) Entry {
  Kind kind;
  u8 div_shift, mod_shift;
  u32 mod;
  u32 div_magic, mod_magic;
  u64 mul;     // in bytes; for an operand, the stride of the eliminated variable
  u64 address; // of an operand
};
static_assert(sizeof(Entry) == 32, "chunk.EntryBytes");

// The values of the eliminated variable whose sums a thread keeps in registers.
constexpr int TILE = 4;

// The part of the program that the block is at: an entry for each thread.
extern __shared__ Entry page[];

template <class T> static __device__ T least(T a, T b) { return a < b ? a : b; }

// n / d for n < 2^31, given d's magic number and shift.
static __device__ u32 divide(u32 n, u32 magic, u32 shift) {
  return u32(u64(2 * n) * magic >> 32) >> shift;
}

// A term of Equation 2. A launch has under 2^31 cells, but tables may have more.
static __device__ u64 term(const Entry &e, u32 cell) {
  u32 row = divide(cell, e.div_magic, e.div_shift);
  return e.mul * (row - divide(row, e.mod_magic, e.mod_shift) * e.mod);
}

// Adds an input to the first count sums, or refunds the credit from them.
template <class Word, class Sum>
static __device__ void aggregate(Sum (&sums)[TILE], int count, const Entry &e, u64 offset, Sum top) {
  Sum costs[TILE];
#pragma unroll
  for (int v = 0; v < TILE; v++) // all loads first, so that they are in flight together
    costs[v] = v < count ? load<Word>(e.address + offset + v * e.mul) : 0;
  if (e.kind == INPUT) {
#pragma unroll
    for (int v = 0; v < TILE; v++)
      sums[v] += least<Sum>(costs[v], top - sums[v]);
  } else {
#pragma unroll
    for (int v = 0; v < TILE; v++)
      sums[v] -= sums[v] < top ? costs[v] : 0;
  }
}

// Costs are stored as Word and summed as Sum, the register that holds one.
template <class Word, class Sum>
static __device__ void eliminate(u64 program, u32 entries, u64 output, u32 cells, u64 values, Sum top) {
  const u32 cell = blockIdx.x * blockDim.x + threadIdx.x;
  const bool active = cell < cells; // the others still load pages and meet barriers
  Sum best = top;
  for (u64 value = 0; value < values; value += TILE) {
    const int count = least<u64>(TILE, values - value);
    Sum sums[TILE] = {};
    u64 offset = 0;
    for (u32 first = 0; first < entries; first += blockDim.x) {
      const u32 length = least<u32>(blockDim.x, entries - first);
      if (value == 0 || entries > blockDim.x) {
        __syncthreads(); // the block is done with the last page
        if (threadIdx.x < length)
          page[threadIdx.x] = load<Entry>(program + u64(first + threadIdx.x) * sizeof(Entry));
        __syncthreads(); // and has all of this one
      }
#pragma unroll 1
      for (u32 i = 0; active && i < length; i++) {
        const Entry &e = page[i];
        if (e.kind == TERM) {
          offset += term(e, cell);
        } else {
          aggregate<Word>(sums, count, e, offset + value * e.mul, top);
          offset = 0;
        }
      }
    }
#pragma unroll
    for (int v = 0; v < TILE; v++)
      if (v < count)
        best = least(best, sums[v]);
  }
  if (active)
    store<Word>(output + u64(cell) * sizeof(Word), best);
}

// Every parameter has 8 bytes, because the binding's Launch copies that many.

extern "C" __global__ void eliminate16(u64 program, u64 entries, u64 output, u64 cells, u64 values, u64 top) {
  eliminate<u16, u32>(program, entries, output, cells, values, top);
}

extern "C" __global__ void eliminate32(u64 program, u64 entries, u64 output, u64 cells, u64 values, u64 top) {
  eliminate<u32, u32>(program, entries, output, cells, values, top);
}

extern "C" __global__ void eliminate64(u64 program, u64 entries, u64 output, u64 cells, u64 values, u64 top) {
  eliminate<u64, u64>(program, entries, output, cells, values, top);
}
