// The devices of the stand-in driver, what they hold, and the rules for using it. One mutex guards it all.
#pragma once
#include <cuda.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "journal.h"
#include "settings.h"

// Thrown inside a call, to end it with this result.
struct Failure {
  CUresult result;
  // Set if the caller broke a rule.
  const char* misuse = nullptr;
};

inline void require(bool holds, CUresult result, const char* misuse) {
  if (!holds) throw Failure{result, misuse};
}

// Work waits here until someone synchronises, so a missing wait gives wrong data.
struct CUstream_st {
  struct Step {
    std::function<void()> run;
    // The memory that it uses.
    std::vector<const void*> addresses;
    bool isKernel = false;
  };
  int id = 0;
  std::deque<Step> steps = {};
};

// A device and its primary context.
struct CUctx_st {
  int id = 0;
  int users = 0;
  int launches = 0;
  size_t used = 0;
  // After a kernel fails, every later call gives the same error.
  CUresult lost = CUDA_SUCCESS;
  CUstream_st defaultStream;
};

struct CUevent_st {
  // Set from when it is recorded until the stream reaches it.
  CUstream pendingIn = nullptr;
  double ms = -1;
};

struct Batch {
  unsigned key0, key1, count, unused;
  unsigned long long start;
  long long fuel;
};

struct CUfunc_st {
  void (*enterThread)(unsigned block, unsigned blockSize, unsigned thread);
  void (*sample)(const void* data, void* output, void* scratch, Batch batch);
};

struct CUmod_st {
  int file;
  void* library;
  CUfunc_st function;
};

// Full of junk at first, and with a margin on each side that shows writes out of bounds.
struct Memory {
  static constexpr size_t MARGIN = 256;
  static constexpr unsigned char JUNK = 0xa5;

  explicit Memory(size_t bytes) : size(bytes), storage(new unsigned char[bytes + 2 * MARGIN]) {
    std::memset(storage.get(), JUNK, bytes + 2 * MARGIN);
  }

  unsigned char* start() const { return storage.get() + MARGIN; }

  bool holds(const void* address, size_t bytes) const {
    const size_t offset = reinterpret_cast<size_t>(address) - reinterpret_cast<size_t>(start());
    return offset < size && bytes <= size - offset;
  }

  bool hasCleanMargins() const {
    const auto isJunk = [](unsigned char byte) { return byte == JUNK; };
    return std::all_of(storage.get(), start(), isJunk) &&
           std::all_of(start() + size, start() + size + MARGIN, isJunk);
  }

  size_t size;
  std::unique_ptr<unsigned char[]> storage;
};

inline std::mutex driverMutex;
inline std::vector<CUctx_st> contexts;
inline thread_local CUcontext current = nullptr;

inline CUctx_st& deviceAt(CUdevice device) {
  require(!contexts.empty(), CUDA_ERROR_NOT_INITIALIZED, "cuInit has not succeeded");
  require(device >= 0 && device < settings.devices, CUDA_ERROR_INVALID_DEVICE, "no such device");
  return contexts[device];
}

inline CUctx_st& context() {
  require(current, CUDA_ERROR_INVALID_CONTEXT, "no context is current on this thread");
  require(current->users > 0, CUDA_ERROR_CONTEXT_IS_DESTROYED, "the context was released");
  return *current;
}

inline void failIfLost() {
  if (context().lost != CUDA_SUCCESS) throw Failure{current->lost};
}

// The live objects of one kind, by handle.
template <typename Object>
struct Registry {
  struct Entry {
    CUcontext owner;
    std::unique_ptr<Object> object;
    size_t bytes;
  };

  void add(const void* handle, Object* object, size_t bytes = 0) {
    entries[handle] = {&context(), std::unique_ptr<Object>(object), bytes};
    recordChange(kind, current->id, 1, bytes);
  }

  Object& at(const void* handle) {
    const auto found = entries.find(handle);
    require(found != entries.end(), CUDA_ERROR_INVALID_HANDLE, "no such handle");
    require(found->second.owner == &context(), CUDA_ERROR_INVALID_HANDLE, "the handle is another context's");
    return *found->second.object;
  }

  // On a lost device the call fails, but it counts, so that leaks still show.
  void remove(const void* handle) {
    at(handle);
    recordChange(kind, current->id, -1, entries[handle].bytes);
    entries.erase(handle);
    failIfLost();
  }

  template <typename Test>
  bool has(Test test) const {
    return std::any_of(entries.begin(), entries.end(), [&](const auto& entry) {
      return entry.second.owner == &context() && test(*entry.second.object);
    });
  }

  const char* kind;
  std::map<const void*, Entry> entries = {};
};

inline Registry<Memory> allocations{"allocations"}, pinned{"pinned"};
inline Registry<CUstream_st> streams{"streams"};
inline Registry<CUevent_st> events{"events"};
inline Registry<CUmod_st> modules{"modules"};

inline CUstream_st& streamAt(CUstream handle) {
  return handle ? streams.at(handle) : context().defaultStream;
}

inline void requireInside(const Registry<Memory>& kind, const void* address, size_t bytes) {
  require(kind.has([=](const Memory& memory) { return memory.holds(address, bytes); }),
          CUDA_ERROR_INVALID_VALUE,
          &kind == &pinned ? "not inside pinned memory" : "not inside this device's memory");
}

inline void requireIdle(const Memory& memory) {
  const auto usesIt = [&](const CUstream_st& stream) {
    for (const auto& step : stream.steps) {
      for (const void* address : step.addresses) {
        if (memory.holds(address, 1)) return true;
      }
    }
    return false;
  };
  require(!streams.has(usesIt) && !usesIt(context().defaultStream), CUDA_ERROR_INVALID_VALUE,
          "queued work still uses this memory");
}
