// Loads the driver, and turns its results into exceptions.
#pragma once
#include <mutex>
#include <string>

#include "declarations.h"
#include "errors.h"
#include "library.h"

namespace ulam {

// One for the process. It is filled by loadDriver, and never changes afterwards.
inline Driver driver;

inline void loadDriver(const std::string& path) {
  static std::mutex mutex;
  static bool isLoaded = false;
  const std::lock_guard<std::mutex> lock(mutex);
  if (isLoaded) return;
  const Library library(path);
#define ULAM_BIND(name, suffix, parameters) library.bind(driver.name, #name suffix);
  ULAM_DRIVER_FUNCTIONS(ULAM_BIND)
#undef ULAM_BIND
  isLoaded = true;
}

inline void checkDriver(const char* call, int result) {
  if (result == 0) return;
  const char* name = nullptr;
  const char* meaning = nullptr;
  driver.cuGetErrorName(result, &name);
  driver.cuGetErrorString(result, &meaning);
  std::string message = std::string(call) + " failed with ";
  message += name ? name : "CUDA error " + std::to_string(result);
  if (meaning) message += std::string(" (") + meaning + ")";
  throw DriverError(message + ".", result);
}

#define CALL_DRIVER(name, ...) checkDriver(#name, driver.name(__VA_ARGS__))

}  // namespace ulam
