// Loads NVRTC, and compiles CUDA C to a cubin. A driver would refuse PTX that is newer than itself.
#pragma once
#include <iterator>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "declarations.h"
#include "errors.h"
#include "library.h"

namespace ulam {

inline void checkNvrtc(const Nvrtc& nvrtc, const char* call, int result) {
  if (result == 0) return;
  throw std::runtime_error(std::string(call) + " failed with " + nvrtc.nvrtcGetErrorString(result) + ".");
}

// It calls the `nvrtc` that is in scope.
#define CALL_NVRTC(name, ...) checkNvrtc(nvrtc, #name, nvrtc.name(__VA_ARGS__))

inline std::string nvrtcVersionText(const Nvrtc& nvrtc, const char* separator = ".") {
  int major = 0, minor = 0;
  CALL_NVRTC(nvrtcVersion, &major, &minor);
  return std::to_string(major) + separator + std::to_string(minor);
}

// NVRTC opens its built-ins by their bare name, and some versions do not look in their own folder.
inline void loadBuiltinsBeside(const Nvrtc& nvrtc, const std::string& path) {
#ifdef _WIN32
  const std::string name = "nvrtc-builtins64_" + nvrtcVersionText(nvrtc, "") + ".dll";
#else
  const std::string name = "libnvrtc-builtins.so." + nvrtcVersionText(nvrtc);
#endif
  try {
    const Library builtins(path.substr(0, path.find_last_of("/\\") + 1) + name);
  } catch (const LibraryError&) {
    // They may be on the system's path. If not, the log of the first compilation says so.
  }
}

// The first of these that loads. Several versions may be loaded at once, since devices may need different ones.
inline Nvrtc loadNvrtc(const std::vector<std::string>& paths) {
  static std::mutex mutex;
  static std::map<std::string, Nvrtc> loaded;
  const std::lock_guard<std::mutex> lock(mutex);
  std::string problems;
  for (const std::string& path : paths) {
    if (const auto found = loaded.find(path); found != loaded.end()) return found->second;
    try {
      const Library library(path);
      Nvrtc nvrtc{};
#define ULAM_BIND(name, suffix, parameters) library.bind(nvrtc.name, #name suffix);
      ULAM_NVRTC_FUNCTIONS(ULAM_BIND)
#undef ULAM_BIND
      library.bind(nvrtc.nvrtcGetErrorString, "nvrtcGetErrorString");
      loadBuiltinsBeside(nvrtc, path);
      return loaded[path] = nvrtc;
    } catch (const LibraryError& error) {
      problems += (problems.empty() ? "" : "; ") + std::string(error.what());
    }
  }
  throw LibraryError(problems);
}

inline std::vector<int> supportedArchitectures(const Nvrtc& nvrtc) {
  int count = 0;
  CALL_NVRTC(nvrtcGetNumSupportedArchs, &count);
  std::vector<int> architectures(static_cast<size_t>(count));
  CALL_NVRTC(nvrtcGetSupportedArchs, architectures.data());
  return architectures;
}

// A cubin runs on devices of the same major version, and of the same or a later minor one.
inline int chooseArchitecture(const Nvrtc& nvrtc, int capability) {
  int best = 0;
  std::string supported;
  for (const int architecture : supportedArchitectures(nvrtc)) {
    const bool fits = architecture / 10 == capability / 10 && architecture <= capability;
    if (fits && architecture > best) best = architecture;
    supported += (supported.empty() ? "sm_" : ", sm_") + std::to_string(architecture);
  }
  if (best != 0) return best;
  throw std::runtime_error("NVRTC " + nvrtcVersionText(nvrtc) + " cannot compile for sm_" +
                           std::to_string(capability) + "; it supports " + supported +
                           ". Set ULAM_NVRTC to a version that supports this device.");
}

class Program {
 public:
  Program(const Nvrtc& library, const std::string& source) : nvrtc(library) {
    CALL_NVRTC(nvrtcCreateProgram, &handle_, source.c_str(), "ulam.cu", 0, nullptr, nullptr);
  }
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() { nvrtc.nvrtcDestroyProgram(&handle_); }

  std::vector<char> compile(int capability) {
    const std::string target =
        "--gpu-architecture=sm_" + std::to_string(chooseArchitecture(nvrtc, capability));
    // Every operation must round as it does in WebAssembly.
    const char* const options[] = {target.c_str(),    "--std=c++17",      "--fmad=false",
                                   "--prec-div=true", "--prec-sqrt=true", "--ftz=false"};
    if (const int result =
            nvrtc.nvrtcCompileProgram(handle_, static_cast<int>(std::size(options)), options)) {
      throw std::runtime_error(std::string("nvrtcCompileProgram failed with ") +
                               nvrtc.nvrtcGetErrorString(result) + ":\n" + log());
    }
    size_t size = 0;
    CALL_NVRTC(nvrtcGetCUBINSize, handle_, &size);
    std::vector<char> cubin(size);
    CALL_NVRTC(nvrtcGetCUBIN, handle_, cubin.data());
    return cubin;
  }

 private:
  std::string log() const {
    size_t size = 0;
    CALL_NVRTC(nvrtcGetProgramLogSize, handle_, &size);
    std::vector<char> text(size + 1);
    CALL_NVRTC(nvrtcGetProgramLog, handle_, text.data());
    return text.data();
  }

  const Nvrtc nvrtc;
  ProgramHandle handle_ = nullptr;
};

}  // namespace ulam
