// What a test asks of the stand-in driver. `cudaEnvironment` in ../support.js describes each setting.
#pragma once
#include <cuda.h>

#include <cstdlib>
#include <string>

inline std::string textSetting(const std::string& name) {
  const char* value = std::getenv(("ULAM_STAND_IN_" + name).c_str());
  return value ? value : "";
}

inline long long setting(const std::string& name, long long otherwise) {
  const std::string value = textSetting(name);
  return value.empty() ? otherwise : std::stoll(value);
}

struct Settings {
  int devices = setting("devices", 1);
  int capability = setting("capability", 86);
  int driverVersion = setting("driverVersion", 13000);
  int maxBlockSize = setting("maxBlockSize", 1024);
  bool watchdog = setting("watchdog", 0);
  size_t memory = setting("memory", 1 << 28);
  size_t allocatable = setting("allocatable", memory);
  size_t pinnable = setting("pinnable", 1 << 30);
  int failDevice = setting("failDevice", 0);
  int failLaunch = setting("failLaunch", 0);
  bool awaitFailure = setting("awaitFailure", 0);
  CUresult launchError = static_cast<CUresult>(setting("launchError", CUDA_ERROR_LAUNCH_FAILED));
  int corruptDevice = setting("corruptDevice", -1);
  int launchMs = setting("launchMs", 0);
  std::string gate = textSetting("gate");
  std::string refusals = textSetting("refusals");
  std::string journal = textSetting("journal");
};

inline const Settings settings;
