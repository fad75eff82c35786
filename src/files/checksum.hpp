#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <fmt/format.h>

namespace airlight {

/// FNV-1a. It tells contents apart, and is no defence against a forger.
class Checksum {
public:
    Checksum& add(std::string_view bytes) {
        for (const char c : bytes) value_ = (value_ ^ static_cast<unsigned char>(c)) * 0x100000001b3;
        return *this;
    }

    std::string hex() const { return fmt::format("{:016x}", value_); }

private:
    std::uint64_t value_ = 0xcbf29ce484222325;
};

}  // namespace airlight
