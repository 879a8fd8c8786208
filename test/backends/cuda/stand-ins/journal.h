// What the stand-in driver saw, as one JSON object on each line. ../report.js reads it.
#pragma once
#include <unistd.h>

#include <cstdarg>
#include <cstdio>

#include "settings.h"

inline bool isMainThread() { return gettid() == getpid(); }

// Each line is written at once, so it survives a crash.
__attribute__((format(printf, 1, 2))) inline void record(const char* format, ...) {
  FILE* file = std::fopen(settings.journal.c_str(), "ae");
  if (!file) std::abort();
  va_list values;
  va_start(values, format);
  std::vfprintf(file, format, values);
  va_end(values);
  std::fputc('\n', file);
  std::fclose(file);
}

// The addon releases things on the main thread only as the process ends.
inline void recordChange(const char* kind, int device, int count, size_t bytes = 0) {
  record(R"({"type":"change","kind":"%s","device":%d,"count":%d,"bytes":%zu,"atExit":%d})", kind, device,
         count, bytes, isMainThread());
}

inline void recordMisuse(const char* call, const char* problem) {
  record(R"({"type":"misuse","message":"%s: %s"})", call, problem);
}
