// A kernel and its data on one device. Any thread may use it, or destroy it.
#pragma once
#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "owned.h"
#include "stream.h"

namespace ulam {

constexpr size_t STREAMS = 2;
constexpr int BLOCK_SIZE = 128;

class Module {
 public:
  Module(int deviceId, const std::vector<char>& cubin, const std::vector<char>& data) : context_(deviceId) {
    context_.enter();
    CALL_DRIVER(cuModuleLoadData, module_.slot(), cubin.data());
    CALL_DRIVER(cuModuleGetFunction, &kernel_.function, module_.get(), "ulam_sample");
    int limit = 0;
    CALL_DRIVER(cuFuncGetAttribute, &limit, MAX_THREADS_PER_BLOCK, kernel_.function);
    kernel_.blockSize = static_cast<unsigned>(std::clamp(limit, 1, BLOCK_SIZE));
    for (std::optional<Stream>& stream : streams_) stream.emplace();
    if (!data.empty()) upload(data);
  }

  ~Module() { context_.enterToRelease(); }

  Times launch(size_t stream, const Launch& launch) {
    context_.enter();
    return streams_[stream]->run(kernel_, launch);
  }

  size_t freeMemory() const {
    context_.enter();
    size_t free = 0, total = 0;
    CALL_DRIVER(cuMemGetInfo, &free, &total);
    return free;
  }

 private:
  void upload(const std::vector<char>& data) {
    CALL_DRIVER(cuMemAlloc, data_.slot(), data.size());
    kernel_.data = data_.get();
    CALL_DRIVER(cuMemcpyHtoD, data_.get(), data.data(), data.size());
    // That copy may still be under way in the default stream, which non-blocking streams do not wait for.
    CALL_DRIVER(cuStreamSynchronize, nullptr);
  }

  // First, so that it is released last.
  Context context_;
  OwnedModule module_;
  DeviceMemory data_;
  Kernel kernel_{};
  std::array<std::optional<Stream>, STREAMS> streams_;
};

}  // namespace ulam
