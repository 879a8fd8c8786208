// Compiles only if the addon's own declarations agree with NVIDIA's headers.
#include "../../../gpu/addon/declarations.h"

#include <cuda.h>
#include <nvrtc.h>

#include <string_view>
#include <type_traits>

// The type as the addon would declare it, with int for each enumeration.
template <typename T, typename = void>
struct Plain {
  using Type = T;
};
template <typename T>
struct Plain<T, std::enable_if_t<std::is_enum_v<T> && sizeof(T) == sizeof(int)>> {
  using Type = int;
};
template <typename Result, typename... Parameters>
struct Plain<Result(Parameters...)> {
  using Type = typename Plain<Result>::Type(typename Plain<Parameters>::Type...);
};

// The addon uses the first version, which every driver has. cuda.h declares that only for NVIDIA's own
// builds.
static_assert(std::is_same_v<decltype(cuEventElapsedTime_v2), CUresult(float*, CUevent, CUevent)>);
#undef cuEventElapsedTime
decltype(cuEventElapsedTime_v2) cuEventElapsedTime;

// cuda.h chooses a version of a function by defining its name as a macro.
#define SYMBOL_OF(name) #name
#define CHECK_FUNCTION(name, suffix, parameters)                                        \
  static_assert(std::string_view(SYMBOL_OF(name)) == #name suffix, "symbol of " #name); \
  static_assert(std::is_same_v<Plain<decltype(::name)>::Type, int parameters>, "type of " #name);
#define CHECK_CONSTANT(name, original, value) static_assert(ulam::name == ::original, #original);

namespace ulam {

ULAM_DRIVER_FUNCTIONS(CHECK_FUNCTION)
ULAM_NVRTC_FUNCTIONS(CHECK_FUNCTION)
ULAM_CONSTANTS(CHECK_CONSTANT)
static_assert(
    std::is_same_v<Plain<decltype(::nvrtcGetErrorString)>::Type*, decltype(Nvrtc::nvrtcGetErrorString)>);
static_assert(CUDA_SUCCESS == 0 && NVRTC_SUCCESS == 0);

}  // namespace ulam
