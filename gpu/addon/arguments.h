// Reads and checks the arguments of a call from JavaScript.
#pragma once
#include <cmath>
#include <cstdint>
#include <iterator>
#include <string>
#include <vector>

#include "errors.h"
#include "host.h"

namespace ulam {

// Memory that JavaScript owns.
struct Bytes {
  napi_value owner;
  char* start;
  std::size_t size;

  std::vector<char> copy() const { return {start, start + size}; }
};

// Each method takes the next argument, and names it in any error.
class Arguments {
 public:
  Arguments(napi_env env, napi_callback_info info) : env_(env) {
    std::size_t count = std::size(values_);
    CALL_NODE(napi_get_cb_info, env, info, &count, values_, nullptr, nullptr);
  }

  template <typename Integer>
  Integer integer(const std::string& name, Integer min, Integer max) {
    const std::string rule =
        name + " must be an integer from " + std::to_string(min) + " to " + std::to_string(max) + ".";
    double value = 0;
    if (NODE_FUNCTION(napi_get_value_double)(env_, next(), &value) != napi_ok) throw TypeError(rule);
    const bool inRange = value >= static_cast<double>(min) && value <= static_cast<double>(max);
    if (!inRange || value != std::floor(value)) throw RangeError(rule);
    return static_cast<Integer>(value);
  }

  std::string text(const std::string& name) { return textOf(name, next()); }

  std::vector<std::string> texts(const std::string& name) {
    const napi_value list = next();
    std::uint32_t length = 0;
    if (NODE_FUNCTION(napi_get_array_length)(env_, list, &length) != napi_ok) {
      throw TypeError(name + " must be an array.");
    }
    std::vector<std::string> items;
    for (std::uint32_t i = 0; i < length; i++) {
      napi_value item;
      CALL_NODE(napi_get_element, env_, list, i, &item);
      items.push_back(textOf("Each of " + name, item));
    }
    return items;
  }

  Bytes byteArray(const std::string& name) {
    const napi_value value = next();
    napi_typedarray_type type;
    std::size_t size = 0;
    void* start = nullptr;
    const napi_status status =
        NODE_FUNCTION(napi_get_typedarray_info)(env_, value, &type, &size, &start, nullptr, nullptr);
    if (status != napi_ok || type != napi_uint8_array) throw TypeError(name + " must be a Uint8Array.");
    return {value, static_cast<char*>(start), size};
  }

  Bytes arrayBuffer(const std::string& name) {
    const napi_value value = next();
    std::size_t size = 0;
    void* start = nullptr;
    if (NODE_FUNCTION(napi_get_arraybuffer_info)(env_, value, &start, &size) != napi_ok) {
      throw TypeError(name + " must be an ArrayBuffer.");
    }
    return {value, static_cast<char*>(start), size};
  }

 private:
  napi_value next() { return values_[taken_++]; }

  std::string textOf(const std::string& name, napi_value value) const {
    std::size_t size = 0;
    if (NODE_FUNCTION(napi_get_value_string_utf8)(env_, value, nullptr, 0, &size) != napi_ok) {
      throw TypeError(name + " must be a string.");
    }
    std::string result(size, '\0');
    CALL_NODE(napi_get_value_string_utf8, env_, value, result.data(), size + 1, nullptr);
    if (result.find('\0') != std::string::npos) throw RangeError(name + " must not hold a NUL character.");
    return result;
  }

  napi_env env_;
  // Node fills those that were not passed with undefined.
  napi_value values_[6];
  std::size_t taken_ = 0;
};

}  // namespace ulam
