#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "airlight/error.hpp"

/// Parts of a binary file, which are checked to lie within it. Numbers are little-endian, as the processor's are.
namespace airlight {

inline std::string_view bytes_at(std::string_view bytes, std::uint64_t offset, std::uint64_t count) {
    if (offset > bytes.size() || count > bytes.size() - offset) throw Error("it is damaged or cut short");
    return bytes.substr(offset, count);
}

template <class Number>
Number number_at(std::string_view bytes, std::uint64_t offset) {
    Number value{};
    std::memcpy(&value, bytes_at(bytes, offset, sizeof(value)).data(), sizeof(value));
    return value;
}

template <class Number>
Number with_bytes_swapped(Number value) {
    auto bytes = std::bit_cast<std::array<char, sizeof(Number)>>(value);
    std::reverse(bytes.begin(), bytes.end());
    return std::bit_cast<Number>(bytes);
}

}  // namespace airlight
