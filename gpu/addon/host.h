// Calls into Node.
#pragma once
#define NAPI_VERSION 8
#include <node_api.h>

#include <stdexcept>
#include <string>

#include "library.h"

#ifdef _WIN32
// Linking to these would need node.lib, which Node does not install.
#define NODE_FUNCTION(name) \
  reinterpret_cast<decltype(&name)>(GetProcAddress(GetModuleHandleW(nullptr), #name))
#else
#define NODE_FUNCTION(name) name
#endif

#define CALL_NODE(name, ...) ulam::checkNode(#name, NODE_FUNCTION(name)(__VA_ARGS__))

namespace ulam {

inline void checkNode(const char* call, napi_status status) {
  if (status == napi_ok) return;
  throw std::runtime_error(std::string(call) + " failed with status " + std::to_string(status) + ".");
}

}  // namespace ulam
