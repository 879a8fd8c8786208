// The failures that JavaScript tells apart. Any other exception becomes a plain Error.
#pragma once
#include <stdexcept>
#include <string>

namespace ulam {

struct TypeError : std::runtime_error {
  using runtime_error::runtime_error;
};

struct RangeError : std::runtime_error {
  using runtime_error::runtime_error;
};

// The driver or NVRTC is not installed, or is too old.
struct LibraryError : std::runtime_error {
  using runtime_error::runtime_error;
};

struct DriverError : std::runtime_error {
  DriverError(const std::string& message, int result) : runtime_error(message), code(result) {}
  int code;
};

}  // namespace ulam
