// One stream of launches, with the buffers that it keeps between them.
#pragma once
#include <array>
#include <cstring>
#include <memory>
#include <mutex>

#include "owned.h"

namespace ulam {

constexpr size_t BATCH_BYTES = 32;
// The start of the output, where threads report failures with atomicMin.
constexpr size_t STATUS_BYTES = 8;

struct Kernel {
  FunctionHandle function;
  unsigned blockSize;
  DevicePointer data;
};

struct Launch {
  std::array<char, BATCH_BYTES> batch;
  unsigned threads;
  char* output;
  size_t outputBytes;
  size_t scratchBytes;
};

struct Times {
  float kernelMs;
  float copyMs;
};

struct Buffers {
  explicit Buffers(const Launch& launch)
      : outputBytes(launch.outputBytes), scratchBytes(launch.scratchBytes) {
    CALL_DRIVER(cuMemAlloc, output.slot(), outputBytes);
    if (scratchBytes > 0) CALL_DRIVER(cuMemAlloc, scratch.slot(), scratchBytes);
    CALL_DRIVER(cuMemAllocHost, pinned.slot(), outputBytes);
  }

  bool fit(const Launch& launch) const {
    return launch.outputBytes <= outputBytes && launch.scratchBytes <= scratchBytes;
  }

  size_t outputBytes, scratchBytes;
  DeviceMemory output, scratch;
  PinnedMemory pinned;
};

// Its context must be current for every call.
class Stream {
 public:
  Stream() {
    CALL_DRIVER(cuStreamCreate, stream_.slot(), NON_BLOCKING_STREAM);
    // By default, a thread that waits for an event spins.
    for (OwnedEvent* event : {&started_, &computed_, &copied_}) {
      CALL_DRIVER(cuEventCreate, event->slot(), SLEEPING_EVENT);
    }
  }

  Times run(const Kernel& kernel, Launch launch) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!buffers_ || !buffers_->fit(launch)) {
      // The old and the new may not fit on the device together.
      buffers_.reset();
      buffers_ = std::make_unique<Buffers>(launch);
    }
    try {
      enqueue(kernel, launch);
      CALL_DRIVER(cuEventSynchronize, copied_.get());
    } catch (...) {
      // What was queued must end before its buffers can be freed.
      driver.cuStreamSynchronize(stream_.get());
      throw;
    }
    std::memcpy(launch.output, buffers_->pinned.get(), launch.outputBytes);
    Times times{};
    CALL_DRIVER(cuEventElapsedTime, &times.kernelMs, started_.get(), computed_.get());
    CALL_DRIVER(cuEventElapsedTime, &times.copyMs, computed_.get(), copied_.get());
    return times;
  }

 private:
  void enqueue(const Kernel& kernel, Launch& launch) {
    const StreamHandle stream = stream_.get();
    DevicePointer data = kernel.data, output = buffers_->output.get(), scratch = buffers_->scratch.get();
    void* arguments[] = {&data, &output, &scratch, launch.batch.data()};
    const unsigned blocks = (launch.threads - 1) / kernel.blockSize + 1;
    CALL_DRIVER(cuMemsetD8Async, output, 0xff, STATUS_BYTES, stream);
    CALL_DRIVER(cuEventRecord, started_.get(), stream);
    CALL_DRIVER(cuLaunchKernel, kernel.function, blocks, 1, 1, kernel.blockSize, 1, 1, 0, stream, arguments,
                nullptr);
    CALL_DRIVER(cuEventRecord, computed_.get(), stream);
    CALL_DRIVER(cuMemcpyDtoHAsync, buffers_->pinned.get(), output, launch.outputBytes, stream);
    CALL_DRIVER(cuEventRecord, copied_.get(), stream);
  }

  std::mutex mutex_;
  OwnedStream stream_;
  OwnedEvent started_, computed_, copied_;
  std::unique_ptr<Buffers> buffers_;
};

}  // namespace ulam
