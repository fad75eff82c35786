#pragma once

#include <cstdint>
#include <string>

#include "airlight/error.hpp"
#include "support/folder.hpp"

namespace airlight::test {

/// Each target defines this. An Error is a refusal, which is as it should be. Anything else that is thrown is a
/// finding.
void parse(const std::string& bytes, const Folder& folder);

}  // namespace airlight::test

// NOLINTNEXTLINE(misc-definitions-in-headers): each target is one file
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const airlight::test::Folder folder;
    try {
        airlight::test::parse({data, data + size}, folder);
    } catch (const airlight::Error&) {
        return 0;
    }
    return 0;
}
