// Lets gorgonia.org/cu build with CUDA 13, which changed five of the calls that
// it wraps. The backend makes none of them. With an older toolkit this does nothing.
//
//   CGO_CFLAGS="-I$PWD/gpu/cuda13" go build -tags cuda ./cmd/bucketlab
#pragma once
#include_next <cuda.h>

#if CUDA_VERSION >= 13000

static inline CUmemLocation old_location(CUdevice device) {
  CUmemLocation location = {CU_MEM_LOCATION_TYPE_HOST};
  if (device != CU_DEVICE_CPU) {
    location.type = CU_MEM_LOCATION_TYPE_DEVICE;
    location.id = device;
  }
  return location;
}

static inline CUresult old_cuCtxCreate(CUcontext *context, unsigned int flags, CUdevice device) {
  return cuCtxCreate(context, NULL, flags, device);
}

static inline CUresult old_cuMemAdvise(CUdeviceptr memory, size_t bytes, CUmem_advise advice, CUdevice device) {
  return cuMemAdvise(memory, bytes, advice, old_location(device));
}

static inline CUresult old_cuMemPrefetchAsync(CUdeviceptr memory, size_t bytes, CUdevice device, CUstream stream) {
  return cuMemPrefetchAsync(memory, bytes, old_location(device), 0, stream);
}

static inline CUresult old_cuGraphAddDependencies(CUgraph graph, const CUgraphNode *from, const CUgraphNode *to, size_t n) {
  return cuGraphAddDependencies(graph, from, to, NULL, n);
}

static inline CUresult old_cuGraphGetEdges(CUgraph graph, CUgraphNode *from, CUgraphNode *to, size_t *n) {
  return cuGraphGetEdges(graph, from, to, NULL, n);
}

#undef cuCtxCreate
#undef cuMemAdvise
#undef cuMemPrefetchAsync
#undef cuGraphAddDependencies
#undef cuGraphGetEdges
#define cuCtxCreate old_cuCtxCreate
#define cuMemAdvise old_cuMemAdvise
#define cuMemPrefetchAsync old_cuMemPrefetchAsync
#define cuGraphAddDependencies old_cuGraphAddDependencies
#define cuGraphGetEdges old_cuGraphGetEdges

#endif
