// The driver's resources, released by destructors so that no error path can leak one.
// A release that fails is ignored: that happens once a device is lost, and its context takes all with it.
#pragma once
#include "driver.h"

namespace ulam {

// Its context must be current when it is destroyed.
template <typename Handle, int (*Driver::*release)(Handle)>
class Owned {
 public:
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() {
    if (handle_) (driver.*release)(handle_);
  }

  Handle get() const { return handle_; }
  // Where the call that creates it puts it.
  Handle* slot() { return &handle_; }

 private:
  Handle handle_{};
};

using DeviceMemory = Owned<DevicePointer, &Driver::cuMemFree>;
using PinnedMemory = Owned<void*, &Driver::cuMemFreeHost>;
using OwnedEvent = Owned<EventHandle, &Driver::cuEventDestroy>;
using OwnedModule = Owned<ModuleHandle, &Driver::cuModuleUnload>;
using OwnedStream = Owned<StreamHandle, &Driver::cuStreamDestroy>;

// A share in a device's primary context. The driver counts the shares, and destroys it after the last.
class Context {
 public:
  explicit Context(int deviceId) {
    CALL_DRIVER(cuInit, 0);
    CALL_DRIVER(cuDeviceGet, &device_, deviceId);
    CALL_DRIVER(cuDevicePrimaryCtxRetain, &handle_, device_);
  }
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context() {
    driver.cuCtxSetCurrent(nullptr);
    driver.cuDevicePrimaryCtxRelease(device_);
  }

  // Each thread has a current context of its own.
  void enter() const { CALL_DRIVER(cuCtxSetCurrent, handle_); }
  void enterToRelease() const noexcept { driver.cuCtxSetCurrent(handle_); }

 private:
  int device_ = 0;
  ContextHandle handle_ = nullptr;
};

}  // namespace ulam
