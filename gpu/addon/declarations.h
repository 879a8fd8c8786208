// What the addon uses of the driver and of NVRTC, so that it builds without the toolkit.
// test/backends/cuda/declarations.cc holds them to NVIDIA's headers. Enumerations are declared as int.
#pragma once
#include <cstddef>

struct CUctx_st;
struct CUevent_st;
struct CUfunc_st;
struct CUmod_st;
struct CUstream_st;
struct _nvrtcProgram;

namespace ulam {

using ContextHandle = CUctx_st*;
using EventHandle = CUevent_st*;
using FunctionHandle = CUfunc_st*;
using ModuleHandle = CUmod_st*;
using StreamHandle = CUstream_st*;
using ProgramHandle = _nvrtcProgram*;
using DevicePointer = unsigned long long;
using std::size_t;

// Our name, NVIDIA's name, and the value.
#define ULAM_CONSTANTS(X)                                               \
  X(NO_DEVICE, CUDA_ERROR_NO_DEVICE, 100)                               \
  X(MULTIPROCESSORS, CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT, 16)      \
  X(HAS_WATCHDOG, CU_DEVICE_ATTRIBUTE_KERNEL_EXEC_TIMEOUT, 17)          \
  X(CAPABILITY_MAJOR, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR, 75) \
  X(CAPABILITY_MINOR, CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR, 76) \
  X(MAX_THREADS_PER_BLOCK, CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK, 0)  \
  X(NON_BLOCKING_STREAM, CU_STREAM_NON_BLOCKING, 1)                     \
  X(SLEEPING_EVENT, CU_EVENT_BLOCKING_SYNC, 1)

// The name, the suffix of its symbol, and the parameters. Without "_v2", sizes and pointers have 32 bits.
// cuEventElapsedTime has a "_v2" too, but only since CUDA 12.8.
#define ULAM_DRIVER_FUNCTIONS(X)                                                                         \
  X(cuCtxSetCurrent, "", (ContextHandle))                                                                \
  X(cuDeviceGet, "", (int*, int))                                                                        \
  X(cuDeviceGetAttribute, "", (int*, int, int))                                                          \
  X(cuDeviceGetCount, "", (int*))                                                                        \
  X(cuDeviceGetName, "", (char*, int, int))                                                              \
  X(cuDevicePrimaryCtxRelease, "_v2", (int))                                                             \
  X(cuDevicePrimaryCtxRetain, "", (ContextHandle*, int))                                                 \
  X(cuDeviceTotalMem, "_v2", (size_t*, int))                                                             \
  X(cuDriverGetVersion, "", (int*))                                                                      \
  X(cuEventCreate, "", (EventHandle*, unsigned))                                                         \
  X(cuEventDestroy, "_v2", (EventHandle))                                                                \
  X(cuEventElapsedTime, "", (float*, EventHandle, EventHandle))                                          \
  X(cuEventRecord, "", (EventHandle, StreamHandle))                                                      \
  X(cuEventSynchronize, "", (EventHandle))                                                               \
  X(cuFuncGetAttribute, "", (int*, int, FunctionHandle))                                                 \
  X(cuGetErrorName, "", (int, const char**))                                                             \
  X(cuGetErrorString, "", (int, const char**))                                                           \
  X(cuInit, "", (unsigned))                                                                              \
  X(cuLaunchKernel, "",                                                                                  \
    (FunctionHandle, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned, StreamHandle, \
     void**, void**))                                                                                    \
  X(cuMemAlloc, "_v2", (DevicePointer*, size_t))                                                         \
  X(cuMemAllocHost, "_v2", (void**, size_t))                                                             \
  X(cuMemFree, "_v2", (DevicePointer))                                                                   \
  X(cuMemFreeHost, "", (void*))                                                                          \
  X(cuMemGetInfo, "_v2", (size_t*, size_t*))                                                             \
  X(cuMemcpyDtoHAsync, "_v2", (void*, DevicePointer, size_t, StreamHandle))                              \
  X(cuMemcpyHtoD, "_v2", (DevicePointer, const void*, size_t))                                           \
  X(cuMemsetD8Async, "", (DevicePointer, unsigned char, size_t, StreamHandle))                           \
  X(cuModuleGetFunction, "", (FunctionHandle*, ModuleHandle, const char*))                               \
  X(cuModuleLoadData, "", (ModuleHandle*, const void*))                                                  \
  X(cuModuleUnload, "", (ModuleHandle))                                                                  \
  X(cuStreamCreate, "", (StreamHandle*, unsigned))                                                       \
  X(cuStreamDestroy, "_v2", (StreamHandle))                                                              \
  X(cuStreamSynchronize, "", (StreamHandle))

#define ULAM_NVRTC_FUNCTIONS(X)                                                              \
  X(nvrtcCompileProgram, "", (ProgramHandle, int, const char* const*))                       \
  X(nvrtcCreateProgram, "",                                                                  \
    (ProgramHandle*, const char*, const char*, int, const char* const*, const char* const*)) \
  X(nvrtcDestroyProgram, "", (ProgramHandle*))                                               \
  X(nvrtcGetCUBIN, "", (ProgramHandle, char*))                                               \
  X(nvrtcGetCUBINSize, "", (ProgramHandle, size_t*))                                         \
  X(nvrtcGetNumSupportedArchs, "", (int*))                                                   \
  X(nvrtcGetProgramLog, "", (ProgramHandle, char*))                                          \
  X(nvrtcGetProgramLogSize, "", (ProgramHandle, size_t*))                                    \
  X(nvrtcGetSupportedArchs, "", (int*))                                                      \
  X(nvrtcVersion, "", (int*, int*))

#define ULAM_DEFINE_CONSTANT(name, original, value) constexpr int name = value;
#define ULAM_DECLARE_FUNCTION(name, suffix, parameters) int(*name) parameters;

ULAM_CONSTANTS(ULAM_DEFINE_CONSTANT)

struct Driver {
  ULAM_DRIVER_FUNCTIONS(ULAM_DECLARE_FUNCTION)
};

struct Nvrtc {
  ULAM_NVRTC_FUNCTIONS(ULAM_DECLARE_FUNCTION)
  const char* (*nvrtcGetErrorString)(int);
};

}  // namespace ulam
