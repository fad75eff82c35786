#pragma once

#include <cstdint>

/// All that differs from one operating system to another.
namespace airlight {

/// The bytes of memory that this process may have: the machine's, or less under a limit or in a container.
std::uint64_t usable_memory();

}  // namespace airlight
