// Asks the driver what it has.
#pragma once
#include <string>
#include <vector>

#include "driver.h"

namespace ulam {

struct Device {
  int id;
  std::string name;
  int capability;
  size_t totalMemory;
  int multiprocessors;
  bool hasWatchdog;
};

inline int driverVersion() {
  int version = 0;
  CALL_DRIVER(cuDriverGetVersion, &version);
  return version;
}

inline Device describeDevice(int id) {
  int device = 0;
  CALL_DRIVER(cuDeviceGet, &device, id);
  const auto attribute = [device](int which) {
    int value = 0;
    CALL_DRIVER(cuDeviceGetAttribute, &value, which, device);
    return value;
  };
  char name[256] = {};
  CALL_DRIVER(cuDeviceGetName, name, static_cast<int>(sizeof name) - 1, device);
  size_t memory = 0;
  CALL_DRIVER(cuDeviceTotalMem, &memory, device);
  const int capability = 10 * attribute(CAPABILITY_MAJOR) + attribute(CAPABILITY_MINOR);
  return {id, name, capability, memory, attribute(MULTIPROCESSORS), attribute(HAS_WATCHDOG) != 0};
}

inline std::vector<Device> listDevices() {
  const int result = driver.cuInit(0);
  if (result == NO_DEVICE) return {};
  checkDriver("cuInit", result);
  int count = 0;
  CALL_DRIVER(cuDeviceGetCount, &count);
  std::vector<Device> devices;
  for (int id = 0; id < count; id++) devices.push_back(describeDevice(id));
  return devices;
}

}  // namespace ulam
