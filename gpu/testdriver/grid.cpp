// The kernels' own source, compiled for the host. Each CUDA thread is a
// coroutine that runs alone from one barrier to the next, so a missing barrier
// reads a page that is poisoned or overwritten.
#include "driver.h"

#include <algorithm>
#include <coroutine>
#include <cstring>
#include <tuple>
#include <utility>

namespace {

struct {
  unsigned x;
} threadIdx, blockIdx, blockDim;

std::vector<std::coroutine_handle<>> waiting; // at a barrier, by threadIdx
CUresult fault;

struct Thread {
  void get_return_object() {}
  std::suspend_never initial_suspend() { return {}; }
  std::suspend_never final_suspend() noexcept { return {}; }
  void return_void() {}
  void unhandled_exception() {
    try {
      throw;
    } catch (Failure failure) {
      fault = failure.code;
    }
  }
};

struct Barrier : std::suspend_always {
  void await_suspend(std::coroutine_handle<> thread) { waiting.push_back(thread); }
};

unsigned char *access(uint64_t address, size_t bytes, size_t alignment) {
  if (address % alignment != 0)
    refuse(CUDA_ERROR_MISALIGNED_ADDRESS, "a kernel's access is misaligned");
  return resolve(address, bytes, CUDA_ERROR_ILLEGAL_ADDRESS);
}

template <class T> T load(uint64_t address) {
  T value;
  memcpy(&value, access(address, sizeof(T), alignof(T)), sizeof(T));
  return value;
}

template <class T> void store(uint64_t address, T value) {
  memcpy(access(address, sizeof(T), alignof(T)), &value, sizeof(T));
}

} // namespace

// A function with a barrier still returns void.
template <class... Parameters> struct std::coroutine_traits<void, Parameters...> {
  using promise_type = Thread;
};

#define __global__
#define __device__
#define __shared__
#define __syncthreads() co_await Barrier{}

#include "../kernels/eliminate.cu"

// Shared memory. What a launch does not ask for must stay poisoned.
Entry page[MAX_SHARED / sizeof(Entry) + 1];

namespace {

template <class Function> Kernel kernel(Function *function) {
  return {[=](const Kernel::Arguments &arguments) { std::apply(function, arguments); }};
}

// Runs a block's threads in turn, each to its next barrier or its end.
void run_block(const Kernel &kernel, const Kernel::Arguments &arguments) {
  for (threadIdx.x = 0; threadIdx.x < blockDim.x && !fault; threadIdx.x++)
    kernel.start(arguments);
  for (std::vector<std::coroutine_handle<>> resumed; waiting.size() == blockDim.x; resumed.clear()) {
    resumed.swap(waiting);
    for (threadIdx.x = 0; threadIdx.x < blockDim.x; threadIdx.x++)
      fault ? resumed[threadIdx.x].destroy() : resumed[threadIdx.x].resume();
  }
  bool stuck = !waiting.empty();
  for (auto thread : std::exchange(waiting, {}))
    thread.destroy();
  if (fault)
    throw Failure{std::exchange(fault, CUDA_SUCCESS)};
  if (stuck)
    refuse(CUDA_ERROR_LAUNCH_FAILED, "only some of a block's threads reached a barrier");
}

} // namespace

const std::map<std::string, Kernel> kernels = {
    {"eliminate16", kernel(eliminate16)},
    {"eliminate32", kernel(eliminate32)},
    {"eliminate64", kernel(eliminate64)},
};

void run_grid(const Kernel &kernel, const Kernel::Arguments &arguments, unsigned blocks, unsigned threads, size_t shared) {
  auto *start = (unsigned char *)page, *end = start + std::min(sizeof page, shared + 1024);
  blockDim.x = threads;
  for (blockIdx.x = blocks; blockIdx.x-- > 0;) { // blocks have no order, so take the unexpected one
    std::fill(start, end, POISON);
    run_block(kernel, arguments);
    if (std::any_of(start + shared, end, [](unsigned char byte) { return byte != POISON; }))
      refuse(CUDA_ERROR_ILLEGAL_ADDRESS, "a kernel wrote past its shared memory");
  }
}
