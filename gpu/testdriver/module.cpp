// Modules and launches, which are checked against the PTX that was loaded.
#include "driver.h"

#include <malloc.h>

#include <cstring>
#include <sstream>

namespace {

// Finds the kernels that PTX declares.
CUmod_st parse(const char *ptx) {
  CUmod_st module;
  std::istringstream words(ptx);
  std::string word, target;
  CUfunc_st *entry = nullptr; // whose parameters are being read
  while (words >> word) {
    if (word == ".target") {
      words >> target;
    } else if (word == ".entry" && words >> word) {
      word = word.substr(0, word.find('('));
      entry = &(module.functions[word] = {word, 0});
    } else if (word == ".param" && entry && words >> word) {
      if (word != ".u64")
        refuse(CUDA_ERROR_INVALID_PTX, entry->name + " has a parameter of type " + word + ", but the binding passes 8 bytes");
      entry->parameters++;
    } else if (word == "{") {
      entry = nullptr;
    }
  }
  if (target != "sm_50")
    refuse(CUDA_ERROR_INVALID_PTX, "the image is not PTX for this device, which is sm_50");
  return module;
}

void require_loaded(CUfunction function) {
  for (CUmodule module : context.modules)
    for (auto &[name, loaded] : module->functions)
      if (&loaded == function)
        return;
  refuse(CUDA_ERROR_INVALID_HANDLE, "the function is null or unloaded");
}

// A driver is not told how many parameters there are. But the binding lays their
// values side by side and lists their addresses in a block from malloc.
size_t count_parameters(void **parameters) {
  size_t n = 0, room = parameters ? malloc_usable_size(parameters) / sizeof(void *) : 0;
  while (n < room && parameters[n] == (char *)parameters[0] + 8 * n)
    n++;
  return n;
}

} // namespace

CUresult cuModuleLoadData(CUmodule *module, const void *image) {
  return call("cuModuleLoadData", CURRENT_CONTEXT,
              [&] { context.modules.insert(*module = new CUmod_st(parse((const char *)image))); });
}

CUresult cuModuleUnload(CUmodule module) {
  return call("cuModuleUnload", CURRENT_CONTEXT, [&] {
    require_live(context.modules, module);
    context.modules.erase(module);
    delete module;
  });
}

CUresult cuModuleGetFunction(CUfunction *function, CUmodule module, const char *name) {
  return call("cuModuleGetFunction", CURRENT_CONTEXT, [&] {
    require_live(context.modules, module);
    if (!module->functions.count(name) || !kernels.count(name))
      refuse(CUDA_ERROR_NOT_FOUND, std::string(name) + " is not in both the PTX and the source");
    if (module->functions[name].parameters != Kernel::PARAMETERS)
      refuse(CUDA_ERROR_INVALID_PTX, std::string(name) + " has other parameters in the PTX than in the source");
    *function = &module->functions[name];
  });
}

CUresult cuLaunchKernel(CUfunction function, unsigned grid_x, unsigned grid_y, unsigned grid_z, unsigned block_x,
                        unsigned block_y, unsigned block_z, unsigned shared, CUstream stream, void **parameters,
                        void **extra) {
  return call("cuLaunchKernel", CURRENT_CONTEXT, [&] {
    require_loaded(function);
    if (grid_x < 1 || grid_x > INT32_MAX || block_x < 1 || block_x > 1024 || shared > MAX_SHARED)
      refuse(CUDA_ERROR_INVALID_VALUE, "the launch is outside the device's limits");
    if (grid_y != 1 || grid_z != 1 || block_y != 1 || block_z != 1 || extra)
      refuse(CUDA_ERROR_NOT_SUPPORTED, "the test device has only one-dimensional launches with a parameter list");
    if (count_parameters(parameters) < function->parameters)
      refuse(CUDA_ERROR_INVALID_VALUE, "the launch has fewer parameters than the PTX");
    Kernel::Arguments arguments;
    for (size_t i = 0; i < arguments.size(); i++)
      memcpy(&arguments[i], parameters[i], sizeof arguments[i]);
    const Kernel &kernel = kernels.at(function->name);
    find_stream(stream)->queue.push_back([=, &kernel] { run_grid(kernel, arguments, grid_x, block_x, shared); });
  });
}
