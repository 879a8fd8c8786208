// The driver is not told a cubin's length, so it would read past the end of one that was cut short.
#pragma once
#include <cstdint>
#include <cstring>
#include <vector>

namespace ulam {

// Whether this is a 64-bit ELF file that holds both of its tables, which come after all else.
inline bool isWholeCubin(const std::vector<char>& bytes) {
  constexpr std::size_t HEADER_BYTES = 64;
  if (bytes.size() < HEADER_BYTES || std::memcmp(bytes.data(), "\177ELF\2", 5) != 0) return false;
  const auto holdsTable = [&bytes](std::size_t startField, std::size_t shapeField) {
    std::uint64_t start;
    struct {
      std::uint16_t entryBytes, entries;
    } shape;
    std::memcpy(&start, &bytes[startField], sizeof start);
    std::memcpy(&shape, &bytes[shapeField], sizeof shape);
    return start <= bytes.size() && std::uint64_t{shape.entryBytes} * shape.entries <= bytes.size() - start;
  };
  // e_phoff with e_phentsize, and e_shoff with e_shentsize.
  return holdsTable(32, 54) && holdsTable(40, 58);
}

}  // namespace ulam
