// A stand-in for NVIDIA's driver, which runs on the host what nvrtc.cc compiled.
// It refuses and records misuse. cuda.h gives each function its type and its versioned symbol.
#include <cuda.h>
#include <dlfcn.h>
#include <elf.h>
#include <sys/mman.h>

#include "execution.h"
#include "state.h"

// Like a driver older than 12.8, it has only the first version of this.
#undef cuEventElapsedTime
extern "C" decltype(cuEventElapsedTime_v2) cuEventElapsedTime;

namespace {

// The file holds a symbol and a count. That many calls to it succeed, then one fails and removes the file.
void failIfRefused(const char* call) {
  FILE* file = settings.refusals.empty() ? nullptr : std::fopen(settings.refusals.c_str(), "r+e");
  if (!file) return;
  char name[64] = {};
  int successes = 0;
  const bool isNamed = std::fscanf(file, "%63s %d", name, &successes) == 2 && std::strcmp(name, call) == 0;
  std::rewind(file);
  if (isNamed && successes > 0) std::fprintf(file, "%s %d ", name, successes - 1);
  std::fclose(file);
  if (!isNamed || successes > 0) return;
  std::remove(settings.refusals.c_str());
  throw Failure{CUDA_ERROR_UNKNOWN};
}

template <typename Body>
CUresult serve(const char* call, bool isTeardown, Body body) {
  const std::lock_guard<std::mutex> lock(driverMutex);
  try {
    require(isTeardown || !isMainThread(), CUDA_ERROR_NOT_PERMITTED, "called on the event loop's thread");
    failIfRefused(call);
    body();
    return CUDA_SUCCESS;
  } catch (const Failure& failure) {
    if (failure.misuse) recordMisuse(call, failure.misuse);
    return failure.result;
  }
}

#define WITHOUT_CONTEXT(...) return serve(__func__, false, [&] __VA_ARGS__)
#define IN_CONTEXT(...)               \
  return serve(__func__, false, [&] { \
    failIfLost();                     \
    __VA_ARGS__                       \
  })
#define IN_TEARDOWN(...) return serve(__func__, true, [&] __VA_ARGS__)

void* onHost(CUdeviceptr pointer) { return reinterpret_cast<void*>(pointer); }

unsigned char* allocate(Registry<Memory>& kind, size_t bytes, size_t available) {
  require(bytes > 0, CUDA_ERROR_INVALID_VALUE, "no bytes");
  if (bytes > available) {
    record(R"({"type":"outOfMemory"})");
    throw Failure{CUDA_ERROR_OUT_OF_MEMORY};
  }
  Memory* memory = new Memory(bytes);
  kind.add(memory->start(), memory, bytes);
  return memory->start();
}

void* memoryArgument(void* argument) {
  void* address = onHost(*static_cast<CUdeviceptr*>(argument));
  if (address) requireInside(allocations, address, 1);
  return address;
}

size_t pinnedBytes = 0;

}  // namespace

CUresult cuGetErrorName(CUresult error, const char** name) {
  switch (error) {
#define NAME(code) \
  case code: *name = #code; return CUDA_SUCCESS;
    NAME(CUDA_ERROR_CONTEXT_IS_DESTROYED)
    NAME(CUDA_ERROR_ILLEGAL_ADDRESS)
    NAME(CUDA_ERROR_INVALID_CONTEXT)
    NAME(CUDA_ERROR_INVALID_DEVICE)
    NAME(CUDA_ERROR_INVALID_HANDLE)
    NAME(CUDA_ERROR_INVALID_IMAGE)
    NAME(CUDA_ERROR_INVALID_VALUE)
    NAME(CUDA_ERROR_LAUNCH_FAILED)
    NAME(CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES)
    NAME(CUDA_ERROR_LAUNCH_TIMEOUT)
    NAME(CUDA_ERROR_NOT_FOUND)
    NAME(CUDA_ERROR_NOT_INITIALIZED)
    NAME(CUDA_ERROR_NOT_PERMITTED)
    NAME(CUDA_ERROR_NOT_READY)
    NAME(CUDA_ERROR_NO_BINARY_FOR_GPU)
    NAME(CUDA_ERROR_NO_DEVICE)
    NAME(CUDA_ERROR_OUT_OF_MEMORY)
    NAME(CUDA_ERROR_UNKNOWN)
    default: *name = nullptr; return CUDA_ERROR_INVALID_VALUE;
  }
}

CUresult cuGetErrorString(CUresult, const char** meaning) {
  *meaning = "from the stand-in";
  return CUDA_SUCCESS;
}

CUresult cuDriverGetVersion(int* version) {
  WITHOUT_CONTEXT({ *version = settings.driverVersion; });
}

CUresult cuInit(unsigned flags) {
  WITHOUT_CONTEXT({
    require(flags == 0, CUDA_ERROR_INVALID_VALUE, "flags must be 0");
    if (settings.devices == 0) throw Failure{CUDA_ERROR_NO_DEVICE};
    contexts.resize(settings.devices);
    for (int id = 0; id < settings.devices; id++) contexts[id].id = id;
  });
}

CUresult cuDeviceGetCount(int* count) {
  WITHOUT_CONTEXT({
    deviceAt(0);
    *count = settings.devices;
  });
}

CUresult cuDeviceGet(CUdevice* device, int ordinal) {
  WITHOUT_CONTEXT({
    if (ordinal >= settings.devices) throw Failure{CUDA_ERROR_INVALID_DEVICE};
    *device = deviceAt(ordinal).id;
  });
}

CUresult cuDeviceGetName(char* name, int length, CUdevice device) {
  WITHOUT_CONTEXT({ std::snprintf(name, length, "Stand-in %d", deviceAt(device).id); });
}

CUresult cuDeviceTotalMem(size_t* bytes, CUdevice device) {
  WITHOUT_CONTEXT({
    deviceAt(device);
    *bytes = settings.memory;
  });
}

CUresult cuDeviceGetAttribute(int* value, CUdevice_attribute attribute, CUdevice device) {
  WITHOUT_CONTEXT({
    deviceAt(device);
    switch (attribute) {
      case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR: *value = settings.capability / 10; break;
      case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR: *value = settings.capability % 10; break;
      case CU_DEVICE_ATTRIBUTE_KERNEL_EXEC_TIMEOUT: *value = settings.watchdog; break;
      case CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT: *value = 4; break;
      default: throw Failure{CUDA_ERROR_INVALID_VALUE, "unknown attribute"};
    }
  });
}

CUresult cuDevicePrimaryCtxRetain(CUcontext* handle, CUdevice device) {
  WITHOUT_CONTEXT({
    CUctx_st& primary = deviceAt(device);
    if (primary.lost != CUDA_SUCCESS) throw Failure{primary.lost};
    if (primary.users++ == 0) recordChange("contexts", device, 1);
    *handle = &primary;
  });
}

CUresult cuDevicePrimaryCtxRelease(CUdevice device) {
  IN_TEARDOWN({
    CUctx_st& primary = deviceAt(device);
    require(primary.users > 0, CUDA_ERROR_INVALID_CONTEXT, "not retained");
    if (--primary.users == 0) recordChange("contexts", device, -1);
  });
}

CUresult cuCtxSetCurrent(CUcontext handle) {
  IN_TEARDOWN({
    const auto isIt = [handle](const CUctx_st& primary) { return &primary == handle && primary.users > 0; };
    require(!handle || std::any_of(contexts.begin(), contexts.end(), isIt), CUDA_ERROR_INVALID_CONTEXT,
            "no such context");
    current = handle;
  });
}

CUresult cuMemGetInfo(size_t* free, size_t* total) {
  IN_CONTEXT({
    *free = settings.memory - current->used;
    *total = settings.memory;
  });
}

CUresult cuMemAlloc(CUdeviceptr* pointer, size_t bytes) {
  IN_CONTEXT({
    *pointer =
        reinterpret_cast<CUdeviceptr>(allocate(allocations, bytes, settings.allocatable - current->used));
    current->used += bytes;
  });
}

CUresult cuMemFree(CUdeviceptr pointer) {
  IN_TEARDOWN({
    const Memory& memory = allocations.at(onHost(pointer));
    requireIdle(memory);
    // An upload is still queued if the wait for it was made to fail. It must not write to this memory later.
    for (auto& steps = current->defaultStream.steps; !steps.empty(); steps.pop_front()) steps.front().run();
    current->used -= memory.size;
    allocations.remove(onHost(pointer));
  });
}

CUresult cuMemAllocHost(void** address, size_t bytes) {
  IN_CONTEXT({
    *address = allocate(pinned, bytes, settings.pinnable - pinnedBytes);
    pinnedBytes += bytes;
  });
}

CUresult cuMemFreeHost(void* address) {
  IN_TEARDOWN({
    const Memory& memory = pinned.at(address);
    requireIdle(memory);
    pinnedBytes -= memory.size;
    pinned.remove(address);
  });
}

// From pageable memory, the real one may return as soon as it has staged the bytes.
CUresult cuMemcpyHtoD(CUdeviceptr target, const void* source, size_t bytes) {
  IN_CONTEXT({
    requireInside(allocations, onHost(target), bytes);
    const std::string staged(static_cast<const char*>(source), bytes);
    current->defaultStream.steps.push_back({[=] { std::memcpy(onHost(target), staged.data(), bytes); }, {}});
  });
}

CUresult cuMemcpyDtoHAsync(void* target, CUdeviceptr source, size_t bytes, CUstream stream) {
  IN_CONTEXT({
    requireInside(allocations, onHost(source), bytes);
    requireInside(pinned, target, bytes);
    streamAt(stream).steps.push_back(
        {[=] { std::memcpy(target, onHost(source), bytes); }, {target, onHost(source)}});
  });
}

CUresult cuMemsetD8Async(CUdeviceptr target, unsigned char value, size_t bytes, CUstream stream) {
  IN_CONTEXT({
    requireInside(allocations, onHost(target), bytes);
    streamAt(stream).steps.push_back({[=] { std::memset(onHost(target), value, bytes); }, {onHost(target)}});
  });
}

CUresult cuStreamCreate(CUstream* stream, unsigned flags) {
  static int created = 0;
  IN_CONTEXT({
    require(flags == CU_STREAM_NON_BLOCKING, CUDA_ERROR_INVALID_VALUE, "the stream would block");
    *stream = new CUstream_st{created++};
    streams.add(*stream, *stream);
  });
}

CUresult cuStreamSynchronize(CUstream stream) {
  WITHOUT_CONTEXT({ advanceWhile(streamAt(stream), [] { return true; }); });
}

CUresult cuStreamDestroy(CUstream stream) {
  IN_TEARDOWN({
    require(streams.at(stream).steps.empty(), CUDA_ERROR_INVALID_VALUE, "work is still queued");
    streams.remove(stream);
  });
}

CUresult cuEventCreate(CUevent* event, unsigned flags) {
  IN_CONTEXT({
    require(flags == CU_EVENT_BLOCKING_SYNC, CUDA_ERROR_INVALID_VALUE,
            "the event would spin, or keep no time");
    *event = new CUevent_st;
    events.add(*event, *event);
  });
}

CUresult cuEventRecord(CUevent event, CUstream stream) {
  IN_CONTEXT({
    events.at(event).pendingIn = &streamAt(stream);
    const auto reach = [event] {
      const auto now = std::chrono::steady_clock::now().time_since_epoch();
      events.at(event) = {nullptr, std::chrono::duration<double, std::milli>(now).count()};
    };
    streamAt(stream).steps.push_back({reach, {}});
  });
}

CUresult cuEventSynchronize(CUevent event) {
  IN_CONTEXT({
    if (CUstream stream = events.at(event).pendingIn)
      advanceWhile(*stream, [event] { return event->pendingIn; });
  });
}

CUresult cuEventElapsedTime(float* ms, CUevent start, CUevent end) {
  IN_CONTEXT({
    for (CUevent event : {start, end}) {
      require(!events.at(event).pendingIn, CUDA_ERROR_NOT_READY, "the event has not been reached");
      require(event->ms >= 0, CUDA_ERROR_INVALID_HANDLE, "the event was never recorded");
    }
    *ms = end->ms - start->ms;
  });
}

CUresult cuEventDestroy(CUevent event) {
  IN_TEARDOWN({ events.remove(event); });
}

CUresult cuModuleLoadData(CUmodule* handle, const void* image) {
  IN_CONTEXT({
    const auto* header = static_cast<const Elf64_Ehdr*>(image);
    const ssize_t size = header->e_shoff + header->e_shnum * header->e_shentsize;
    const int file = memfd_create("kernel", MFD_CLOEXEC);
    const std::string path = "/proc/self/fd/" + std::to_string(file);
    void* library = write(file, image, size) == size ? dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL) : nullptr;
    const auto* built = static_cast<const int*>(library ? dlsym(library, "ulam_architecture") : nullptr);
    if (!built || *built / 10 != settings.capability / 10 || *built > settings.capability) {
      if (library) dlclose(library);
      close(file);
      throw Failure{built ? CUDA_ERROR_NO_BINARY_FOR_GPU : CUDA_ERROR_INVALID_IMAGE};
    }
    *handle = new CUmod_st{file, library, {}};
    modules.add(*handle, *handle);
  });
}

CUresult cuModuleUnload(CUmodule handle) {
  IN_TEARDOWN({
    dlclose(modules.at(handle).library);
    close(handle->file);
    modules.remove(handle);
  });
}

CUresult cuModuleGetFunction(CUfunction* function, CUmodule handle, const char* name) {
  IN_CONTEXT({
    CUfunc_st& found = modules.at(handle).function;
    found.enterThread =
        reinterpret_cast<decltype(found.enterThread)>(dlsym(handle->library, "ulam_enter_thread"));
    found.sample = reinterpret_cast<decltype(found.sample)>(dlsym(handle->library, name));
    if (!found.sample) throw Failure{CUDA_ERROR_NOT_FOUND};
    *function = &found;
  });
}

static void requireFunction(CUfunction function) {
  require(modules.has([function](const CUmod_st& loaded) { return &loaded.function == function; }),
          CUDA_ERROR_INVALID_HANDLE, "no such function in this context");
}

CUresult cuFuncGetAttribute(int* value, CUfunction_attribute attribute, CUfunction function) {
  IN_CONTEXT({
    requireFunction(function);
    require(attribute == CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK, CUDA_ERROR_INVALID_VALUE,
            "unknown attribute");
    *value = settings.maxBlockSize;
  });
}

CUresult cuLaunchKernel(CUfunction function, unsigned gridX, unsigned gridY, unsigned gridZ, unsigned blockX,
                        unsigned blockY, unsigned blockZ, unsigned sharedBytes, CUstream stream,
                        void** arguments, void** extra) {
  IN_CONTEXT({
    requireFunction(function);
    const bool isFlat = gridY == 1 && gridZ == 1 && blockY == 1 && blockZ == 1 && sharedBytes == 0 && !extra;
    require(isFlat && gridX > 0 && gridX < 1u << 31 && blockX > 0, CUDA_ERROR_INVALID_VALUE, "bad shape");
    require(blockX <= unsigned(settings.maxBlockSize), CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES, "block too large");
    CUstream_st& queue = streamAt(stream);
    KernelCall call{*function,
                    gridX,
                    blockX,
                    memoryArgument(arguments[0]),
                    memoryArgument(arguments[1]),
                    memoryArgument(arguments[2]),
                    {},
                    ++current->launches};
    std::memcpy(&call.batch, arguments[3], sizeof call.batch);
    record(
        R"({"type":"launch","device":%d,"stream":%d,"threads":%llu,"blockSize":%u,"start":%llu,"count":%u})",
        current->id, queue.id, 1ull * gridX * blockX, blockX, call.batch.start, call.batch.count);
    queue.steps.push_back({[call] { runKernel(call); }, {call.data, call.output, call.scratch}, true});
  });
}
