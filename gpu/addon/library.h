// Shared libraries, opened at run time. None is ever closed, because NVIDIA's start threads of their own.
#pragma once
#include <string>

#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#else
#include <dlfcn.h>
#endif

#include "errors.h"

namespace ulam {

class Library {
 public:
  // `path` may be a bare name, which the system looks for.
  explicit Library(const std::string& path) : path_(path), handle_(open(path)) {}

  template <typename Function>
  void bind(Function*& function, const char* symbol) const {
    function = reinterpret_cast<Function*>(find(symbol));
    if (!function) throw LibraryError(path_ + " has no " + symbol);
  }

 private:
#ifdef _WIN32
  static void* open(const std::string& path) {
    std::wstring wide(path.size() + 1, L'\0');
    MultiByteToWideChar(CP_UTF8, 0, path.c_str(), -1, wide.data(), static_cast<int>(wide.size()));
    // These flags leave out the current folder, where anyone might have put a library.
    DWORD places = LOAD_LIBRARY_SEARCH_DEFAULT_DIRS;
    if (path.find('\\') != std::string::npos) places |= LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR;
    if (HMODULE handle = LoadLibraryExW(wide.c_str(), nullptr, places)) return handle;
    const DWORD code = GetLastError();
    throw LibraryError(path + ": Windows error " + std::to_string(code));
  }

  FARPROC find(const char* symbol) const { return GetProcAddress(static_cast<HMODULE>(handle_), symbol); }
#else
  static void* open(const std::string& path) {
    if (void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL)) return handle;
    throw LibraryError(dlerror());
  }

  void* find(const char* symbol) const { return dlsym(handle_, symbol); }
#endif

  std::string path_;
  void* handle_;
};

}  // namespace ulam
