#include <sstream>

#include <nanovdb/util/IO.h>

#include "clouds/grid_file.hpp"
#include "fuzz/target.hpp"

namespace {

/// Even the smallest grid takes 300 kB, and a checksum would turn away every change.
std::string unpacked_sample(const airlight::test::Folder& folder) {
    nanovdb::GridHandle<> handle = nanovdb::io::readGrid(AIRLIGHT_SOURCE "/tests/clouds/grids/ramp.nvdb");
    reinterpret_cast<nanovdb::GridData*>(handle.data())->mChecksum = ~std::uint64_t{0};
    nanovdb::io::writeGrid((folder / "sample.nvdb").string(), handle);
    return folder.read("sample.nvdb");
}

}  // namespace

/// The checks of a NanoVDB file: on a whole one, or on a sample with changes of three bytes of place and one of value.
void airlight::test::parse(const std::string& bytes, const Folder& folder) {
    static const std::string sample = unpacked_sample(folder);
    const bool whole = bytes.starts_with("Nano");
    std::string file = whole ? bytes : sample;
    for (std::size_t i = 0; !whole && i + 3 < bytes.size(); i += 4) {
        const auto digit = [&](std::size_t k) { return std::size_t{static_cast<std::uint8_t>(bytes[i + k])} << 8 * k; };
        file[(digit(0) + digit(1) + digit(2)) % file.size()] = bytes[i + 3];
    }
    std::istringstream stream(file);
    try {
        read_nanovdb(stream, "");
    } catch (const std::runtime_error& refusal) {
        throw Error(refusal.what());
    }
}
