// Runs the stand-in driver's queued work on the host.
#pragma once
#include <chrono>
#include <thread>

#include "state.h"

struct KernelCall {
  CUfunc_st function;
  unsigned blocks, blockSize;
  void *data, *output, *scratch;
  Batch batch;
  // From 1, on its device.
  int number;
};

inline void runKernel(const KernelCall& call) {
  if (current->id == settings.failDevice && call.number == settings.failLaunch) {
    current->lost = settings.launchError;
    return;
  }
  // Backwards, because a device promises no order.
  for (unsigned block = call.blocks; block-- > 0;) {
    for (unsigned thread = call.blockSize; thread-- > 0;) {
      call.function.enterThread(block, call.blockSize, thread);
      call.function.sample(call.data, call.output, call.scratch, call.batch);
    }
  }
  if (allocations.has([](const Memory& memory) { return !memory.hasCleanMargins(); })) {
    current->lost = CUDA_ERROR_ILLEGAL_ADDRESS;
  }
  if (current->id == settings.corruptDevice) {
    const Memory& output = allocations.at(call.output);
    // The last bit of each double after the status.
    for (size_t i = 8; i < output.size; i += 8) output.start()[i] ^= 1;
  }
}

// Other threads go on meanwhile.
inline void delayKernel(int stream) {
  record(R"({"type":"wait","device":%d,"stream":%d})", current->id, stream);
  driverMutex.unlock();
  std::this_thread::sleep_for(std::chrono::milliseconds(settings.launchMs));
  while (!settings.gate.empty() && access(settings.gate.c_str(), F_OK) != 0) {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  driverMutex.lock();
  // A device's first launch is its probe, which a run waits for before it uses any device.
  while (settings.awaitFailure && current->id != settings.failDevice && current->launches > 1 &&
         contexts[settings.failDevice].launches < settings.failLaunch) {
    driverMutex.unlock();
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    driverMutex.lock();
  }
}

template <typename Condition>
void advanceWhile(CUstream_st& stream, Condition isWaiting) {
  while (!stream.steps.empty() && isWaiting() && current->lost == CUDA_SUCCESS) {
    if (stream.steps.front().isKernel) delayKernel(stream.id);
    stream.steps.front().run();
    stream.steps.pop_front();
  }
  if (current->lost != CUDA_SUCCESS) stream.steps.clear();
  failIfLost();
}
