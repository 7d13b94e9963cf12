// A strict stand-in for libcuda, for tests only. It runs the kernels' source on
// the host, and does no work until a call is documented to wait for it. Every
// entry point holds one lock.
//
// It reads these variables whenever a context is made:
//
//   BUCKETLAB_TEST_DEVICE_MEMORY  the device's size in bytes
//   BUCKETLAB_TEST_DEVICE_FAIL    CALL:N:CODE makes the Nth such call fail
//   BUCKETLAB_TEST_DEVICE_LOG     a file to which calls and broken rules are appended
#pragma once

extern "C" {
#include <cuda.h>
}

#include <array>
#include <chrono>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

constexpr unsigned char POISON = 0xA5;
constexpr size_t MAX_SHARED = 48 << 10;

// Thrown to end a call, or a kernel, with an error.
struct Failure {
  CUresult code;
};

// Reports a broken rule, and throws.
[[noreturn]] void refuse(CUresult code, const std::string &why);

struct Kernel {
  static constexpr size_t PARAMETERS = 6;
  using Arguments = std::array<unsigned long long, PARAMETERS>;
  std::function<void(const Arguments &)> start; // starts one thread
};

struct CUfunc_st {
  std::string name;
  size_t parameters; // as the PTX declares them
};

struct CUmod_st {
  std::map<std::string, CUfunc_st> functions;
};

struct CUstream_st {
  std::deque<std::function<void()>> queue;
};

// One recording of an event.
struct Mark {
  CUstream stream;
  bool reached = false;
  std::chrono::steady_clock::time_point time = {};
};

struct CUevent_st {
  std::shared_ptr<Mark> mark;
};

using Allocations = std::map<uint64_t, std::vector<unsigned char>>;

// The primary context of the only device.
struct CUctx_st {
  int retained = 0;
  CUresult lost = CUDA_SUCCESS; // a fault that every later call returns
  size_t total = 0, used = 0;
  Allocations memory, pinned;
  CUstream_st default_stream;
  std::set<CUstream> streams;
  std::set<CUevent> events;
  std::set<CUmodule> modules;
};

extern CUctx_st context;

enum Needs { NO_CONTEXT, CURRENT_CONTEXT };

// Runs the body of an entry point, after the checks that all share.
CUresult call(const char *name, Needs needs, const std::function<void()> &body);

// Returns the host bytes behind a range of one device allocation, or refuses with code.
unsigned char *resolve(uint64_t address, size_t bytes, CUresult code);

// Returns a live stream; null is the default one.
CUstream find_stream(CUstream stream);
void drain(CUstream stream);

template <class T> void require_live(const std::set<T *> &live, T *handle) {
  if (!live.count(handle))
    refuse(CUDA_ERROR_INVALID_HANDLE, "the handle is null or destroyed");
}

// The kernels that were compiled for the host, by name.
extern const std::map<std::string, Kernel> kernels;
void run_grid(const Kernel &kernel, const Kernel::Arguments &arguments, unsigned blocks, unsigned threads, size_t shared);
