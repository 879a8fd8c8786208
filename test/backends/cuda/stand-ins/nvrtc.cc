// A stand-in for NVRTC. Its "cubin" is a shared library for the host, which driver.cc can run.
// The build defines HOST_COMPILER, SHIM_HEADER and KERNEL_FOLDER, where compiled kernels are kept.
// NVRTC_MAJOR is the version that it stands in for.
#include <fcntl.h>
#include <nvrtc.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

struct _nvrtcProgram {
  std::string source, log, cubin;
};

namespace {

#if NVRTC_MAJOR >= 13
constexpr int ARCHITECTURES[] = {75, 80, 86, 89, 90, 100, 120};
#else
constexpr int ARCHITECTURES[] = {50, 60, 61, 70, 75, 80, 86, 89, 90};
#endif

std::string readFile(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

bool run(std::vector<const char*> command, const std::string& logPath) {
  command.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, logPath.c_str(), O_WRONLY | O_CREAT, 0600);
  pid_t child;
  const int error =
      posix_spawn(&child, command[0], &actions, nullptr, const_cast<char**>(command.data()), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = -1;
  if (error == 0) TEMP_FAILURE_RETRY(waitpid(child, &status, 0));
  return status == 0;
}

bool compileForHost(_nvrtcProgram& program, int architecture) {
  const std::string definition = "-DULAM_ARCHITECTURE=" + std::to_string(architecture);
  const std::string kept =
      KERNEL_FOLDER "/" + std::to_string(std::hash<std::string>()(definition + program.source)) + ".so";
  if (access(kept.c_str(), F_OK) != 0) {
    // Other threads and processes may be compiling the same source.
    const std::string own = KERNEL_FOLDER "/thread-" + std::to_string(gettid());
    const std::string source = own + ".cc", library = own + ".so", log = own + ".log";
    std::ofstream(source) << program.source;
    // NVRTC has no headers, and so neither has this.
    const bool succeeded = run({HOST_COMPILER, "-std=c++17", "-O1", "-ffp-contract=off",
                                "-fno-strict-aliasing", "-nostdinc", "-shared", "-fPIC", "-include",
                                SHIM_HEADER, definition.c_str(), source.c_str(), "-o", library.c_str()},
                               log);
    program.log = readFile(log);
    for (const std::string& path : {source, log}) std::remove(path.c_str());
    if (!succeeded || std::rename(library.c_str(), kept.c_str()) != 0) return false;
  }
  program.cubin = readFile(kept);
  return true;
}

}  // namespace

nvrtcResult nvrtcVersion(int* major, int* minor) {
  *major = NVRTC_MAJOR;
  *minor = 0;
  return NVRTC_SUCCESS;
}

const char* nvrtcGetErrorString(nvrtcResult result) {
  return result == NVRTC_ERROR_COMPILATION ? "NVRTC_ERROR_COMPILATION" : "NVRTC_ERROR_INVALID_OPTION";
}

nvrtcResult nvrtcGetNumSupportedArchs(int* count) {
  *count = std::size(ARCHITECTURES);
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetSupportedArchs(int* architectures) {
  std::copy(std::begin(ARCHITECTURES), std::end(ARCHITECTURES), architectures);
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcCreateProgram(nvrtcProgram* program, const char* source, const char*, int,
                               const char* const*, const char* const*) {
  *program = new _nvrtcProgram{source, "", ""};
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcDestroyProgram(nvrtcProgram* program) {
  delete *program;
  *program = nullptr;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcCompileProgram(nvrtcProgram program, int count, const char* const* options) {
  int architecture = 0;
  bool fuses = true;
  for (int i = 0; i < count; i++) {
    std::sscanf(options[i], "--gpu-architecture=sm_%d", &architecture);
    if (std::strcmp(options[i], "--fmad=false") == 0) fuses = false;
  }
  if (fuses || std::count(std::begin(ARCHITECTURES), std::end(ARCHITECTURES), architecture) == 0) {
    program->log = "The stand-in needs --fmad=false, and an architecture that it supports.";
    return NVRTC_ERROR_INVALID_OPTION;
  }
  return compileForHost(*program, architecture) ? NVRTC_SUCCESS : NVRTC_ERROR_COMPILATION;
}

nvrtcResult nvrtcGetProgramLogSize(nvrtcProgram program, size_t* size) {
  *size = program->log.size() + 1;
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetProgramLog(nvrtcProgram program, char* log) {
  std::strcpy(log, program->log.c_str());
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetCUBINSize(nvrtcProgram program, size_t* size) {
  *size = program->cubin.size();
  return NVRTC_SUCCESS;
}

nvrtcResult nvrtcGetCUBIN(nvrtcProgram program, char* cubin) {
  program->cubin.copy(cubin, program->cubin.size());
  return NVRTC_SUCCESS;
}
