// The functions that src/backends/cuda/native.ts describes.
#include <climits>
#include <map>
#include <memory>

#include "arguments.h"
#include "background.h"
#include "compiler.h"
#include "cubin.h"
#include "devices.h"
#include "module.h"
#include "values.h"

namespace ulam {
namespace {

constexpr size_t MAX_SAFE_INTEGER = (size_t{1} << 53) - 1;

// One for each load of the addon, so that workers share nothing but the libraries.
struct Instance {
  Background background;
  // JavaScript holds only the number of a module, so it cannot pass a stale pointer.
  std::map<size_t, std::shared_ptr<Module>> modules;
  size_t modulesOpened = 0;

  std::map<size_t, std::shared_ptr<Module>>::iterator findModule(Arguments& arguments) {
    const auto found = modules.find(arguments.integer<size_t>("module", 0, MAX_SAFE_INTEGER));
    if (found == modules.end()) throw std::runtime_error("This CUDA module is closed.");
    return found;
  }
};

napi_value deviceRecord(const Values& make, const Device& device) {
  return make.record({{"id", make.number(device.id)},
                      {"name", make.text(device.name)},
                      {"capability", make.number(device.capability)},
                      {"totalMemory", make.number(device.totalMemory)},
                      {"multiprocessors", make.number(device.multiprocessors)},
                      {"hasWatchdog", make.boolean(device.hasWatchdog)}});
}

napi_value devices(napi_env env, Instance& instance, Arguments& arguments) {
  return instance.background.start(env, [driverPath = arguments.text("driver")]() -> Answer {
    loadDriver(driverPath);
    return [found = listDevices(), version = driverVersion()](const Values& make) {
      const auto convert = [&make](const Device& device) { return deviceRecord(make, device); };
      return make.record({{"driverVersion", make.number(version)}, {"devices", make.list(found, convert)}});
    };
  });
}

napi_value compiler(napi_env env, Instance& instance, Arguments& arguments) {
  return instance.background.start(env, [nvrtcPaths = arguments.texts("nvrtc")]() -> Answer {
    const Nvrtc nvrtc = loadNvrtc(nvrtcPaths);
    return [version = nvrtcVersionText(nvrtc), supported = supportedArchitectures(nvrtc)](const Values& make) {
      const auto convert = [&make](int architecture) { return make.number(architecture); };
      return make.record({{"version", make.text(version)}, {"architectures", make.list(supported, convert)}});
    };
  });
}

napi_value compile(napi_env env, Instance& instance, Arguments& arguments) {
  const auto nvrtcPaths = arguments.texts("nvrtc");
  const std::string source = arguments.text("source");
  const int capability = arguments.integer("capability", 10, 9999);
  return instance.background.start(env, [nvrtcPaths, source, capability]() -> Answer {
    Program program(loadNvrtc(nvrtcPaths), source);
    return [cubin = program.compile(capability)](const Values& make) { return make.byteArray(cubin); };
  });
}

napi_value open(napi_env env, Instance& instance, Arguments& arguments) {
  const std::string driverPath = arguments.text("driver");
  const int deviceId = arguments.integer("deviceId", 0, INT_MAX);
  auto cubin = arguments.byteArray("cubin").copy();
  auto data = arguments.byteArray("data").copy();
  if (!isWholeCubin(cubin)) throw RangeError("cubin must be a whole ELF file.");
  return instance.background.start(
      env, [&instance, driverPath, deviceId, cubin = std::move(cubin), data = std::move(data)]() -> Answer {
        loadDriver(driverPath);
        return [&instance,
                opened = std::make_shared<Module>(deviceId, cubin, data)](const Values& make) mutable {
          instance.modules[instance.modulesOpened] = std::move(opened);
          return make.number(instance.modulesOpened++);
        };
      });
}

napi_value launch(napi_env env, Instance& instance, Arguments& arguments) {
  const auto target = instance.findModule(arguments)->second;
  const auto stream = arguments.integer<size_t>("stream", 0, STREAMS - 1);
  const Bytes batch = arguments.byteArray("batch");
  const auto threads = arguments.integer<unsigned>("threads", 1, INT_MAX);
  const Bytes output = arguments.arrayBuffer("output");
  const auto scratchBytes = arguments.integer<size_t>("scratchBytes", 0, MAX_SAFE_INTEGER);
  if (batch.size != BATCH_BYTES)
    throw RangeError("batch must have " + std::to_string(BATCH_BYTES) + " bytes.");
  if (output.size < STATUS_BYTES) {
    throw RangeError("outputBytes must be at least " + std::to_string(STATUS_BYTES) + ".");
  }
  Launch request{{}, threads, output.start, output.size, scratchBytes};
  std::memcpy(request.batch.data(), batch.start, BATCH_BYTES);
  const auto work = [target, stream, request]() -> Answer {
    return [times = target->launch(stream, request)](const Values& make) {
      return make.record({{"kernelMs", make.number(times.kernelMs)}, {"copyMs", make.number(times.copyMs)}});
    };
  };
  return instance.background.start(env, work, output.owner);
}

napi_value freeMemory(napi_env env, Instance& instance, Arguments& arguments) {
  return instance.background.start(env, [target = instance.findModule(arguments)->second]() -> Answer {
    return [bytes = target->freeMemory()](const Values& make) { return make.number(bytes); };
  });
}

napi_value close(napi_env env, Instance& instance, Arguments& arguments) {
  auto entry = instance.modules.extract(instance.findModule(arguments));
  return instance.background.start(env, [target = std::move(entry.mapped())]() mutable -> Answer {
    target.reset();
    return [](const Values& make) { return make.undefined(); };
  });
}

napi_value shutDown(napi_env env, Instance& instance, Arguments&) {
  instance.background.stop();
  instance.modules.clear();
  return Values(env).undefined();
}

// No C++ exception may reach Node.
template <typename Body>
napi_value guarded(napi_env env, Body body) noexcept {
  try {
    return body();
  } catch (const std::exception& failure) {
    try {
      CALL_NODE(napi_throw, env, Values(env).error(std::current_exception()));
    } catch (const std::exception&) {
      NODE_FUNCTION(napi_throw_error)(env, nullptr, failure.what());
    }
    return nullptr;
  }
}

template <napi_value (*function)(napi_env, Instance&, Arguments&)>
napi_value exported(napi_env env) {
  const napi_callback callback = [](napi_env caller, napi_callback_info info) {
    return guarded(caller, [&] {
      void* instance = nullptr;
      CALL_NODE(napi_get_instance_data, caller, &instance);
      Arguments arguments(caller, info);
      return function(caller, *static_cast<Instance*>(instance), arguments);
    });
  };
  napi_value result;
  CALL_NODE(napi_create_function, env, nullptr, 0, callback, nullptr, &result);
  return result;
}

napi_value initialise(napi_env env) {
  auto instance = std::make_unique<Instance>();
  const napi_finalize destroy = [](napi_env, void* data, void*) { delete static_cast<Instance*>(data); };
  CALL_NODE(napi_set_instance_data, env, instance.get(), destroy, nullptr);
  instance.release();
  return Values(env).record({{"devices", exported<devices>(env)},
                             {"compiler", exported<compiler>(env)},
                             {"compile", exported<compile>(env)},
                             {"open", exported<open>(env)},
                             {"launch", exported<launch>(env)},
                             {"freeMemory", exported<freeMemory>(env)},
                             {"close", exported<close>(env)},
                             {"shutDown", exported<shutDown>(env)}});
}

}  // namespace
}  // namespace ulam

NAPI_MODULE_INIT() {
  static_cast<void>(exports);
  return ulam::guarded(env, [env] { return ulam::initialise(env); });
}
