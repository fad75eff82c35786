#pragma once

#include <cstdio>
#include <utility>

#include <fmt/format.h>

#include "files/system.hpp"

namespace airlight::cli {

/// Where results go. From the first call on, nothing that a library prints can get in among them.
inline std::FILE* results() {
    static std::FILE* const stream = reserve_standard_output();
    return stream;
}

template <class... Values>
void print_out(fmt::format_string<Values...> form, Values&&... values) {
    fmt::print(results(), form, std::forward<Values>(values)...);
}

}  // namespace airlight::cli
