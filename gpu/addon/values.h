// Makes JavaScript values.
#pragma once
#include <cstring>
#include <exception>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include "errors.h"
#include "host.h"

namespace ulam {

class Values {
 public:
  explicit Values(napi_env env) : env_(env) {}

  napi_value undefined() const {
    napi_value result;
    CALL_NODE(napi_get_undefined, env_, &result);
    return result;
  }

  napi_value boolean(bool value) const {
    napi_value result;
    CALL_NODE(napi_get_boolean, env_, value, &result);
    return result;
  }

  template <typename Number>
  napi_value number(Number value) const {
    napi_value result;
    CALL_NODE(napi_create_double, env_, static_cast<double>(value), &result);
    return result;
  }

  napi_value text(const std::string& value) const {
    napi_value result;
    CALL_NODE(napi_create_string_utf8, env_, value.data(), value.size(), &result);
    return result;
  }

  napi_value byteArray(const std::vector<char>& bytes) const {
    napi_value buffer, result;
    void* start = nullptr;
    CALL_NODE(napi_create_arraybuffer, env_, bytes.size(), &start, &buffer);
    if (!bytes.empty()) std::memcpy(start, bytes.data(), bytes.size());
    CALL_NODE(napi_create_typedarray, env_, napi_uint8_array, bytes.size(), buffer, 0, &result);
    return result;
  }

  template <typename Item, typename Convert>
  napi_value list(const std::vector<Item>& items, Convert convert) const {
    napi_value result;
    CALL_NODE(napi_create_array, env_, &result);
    for (unsigned i = 0; i < items.size(); i++)
      CALL_NODE(napi_set_element, env_, result, i, convert(items[i]));
    return result;
  }

  napi_value record(std::initializer_list<std::pair<const char*, napi_value>> fields) const {
    napi_value result;
    CALL_NODE(napi_create_object, env_, &result);
    for (const auto& [name, value] : fields) CALL_NODE(napi_set_named_property, env_, result, name, value);
    return result;
  }

  napi_value error(const std::exception_ptr& exception) const {
    napi_value result;
    try {
      std::rethrow_exception(exception);
    } catch (const TypeError& failure) {
      CALL_NODE(napi_create_type_error, env_, nullptr, text(failure.what()), &result);
    } catch (const RangeError& failure) {
      CALL_NODE(napi_create_range_error, env_, nullptr, text(failure.what()), &result);
    } catch (const std::exception& failure) {
      CALL_NODE(napi_create_error, env_, nullptr, text(failure.what()), &result);
      if (const auto* fromDriver = dynamic_cast<const DriverError*>(&failure)) {
        CALL_NODE(napi_set_named_property, env_, result, "code", number(fromDriver->code));
      } else if (dynamic_cast<const LibraryError*>(&failure)) {
        CALL_NODE(napi_set_named_property, env_, result, "name", text("LibraryError"));
      }
    }
    return result;
  }

 private:
  napi_env env_;
};

}  // namespace ulam
