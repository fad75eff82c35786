#include "files/result_cache.hpp"

#include <chrono>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iterator>
#include <optional>

#include "airlight/error.hpp"
#include "files/checksum.hpp"
#include "files/kept.hpp"
#include "files/output_file.hpp"
#include "files/system.hpp"

namespace airlight {
namespace {

constexpr std::chrono::milliseconds worth_a_file{5};

std::filesystem::path cache_folder() {
    if (const char* folder = std::getenv("AIRLIGHT_CACHE"); folder != nullptr && *folder != 0) return folder;
    const std::filesystem::path shared = user_cache_folder();
    return shared.empty() ? shared : shared / "airlight";
}

/// A file holds a checksum of the name and the numbers, and then the numbers.
std::string sealed(const std::string& name, std::string_view numbers) {
    return Checksum().add(name).add(numbers).hex().append(numbers);
}

std::optional<std::vector<double>> read_kept(const std::filesystem::path& file, const std::string& name) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(file, ignored)) return std::nullopt;
    std::ifstream stream(file, std::ios::binary);
    const std::string bytes{std::istreambuf_iterator<char>(stream), {}};
    const std::string_view numbers = std::string_view(bytes).substr(std::min(Checksum().hex().size(), bytes.size()));
    if (numbers.empty() || sealed(name, numbers) != bytes) return std::nullopt;
    std::vector<double> values(numbers.size() / sizeof(double));
    std::memcpy(values.data(), numbers.data(), values.size() * sizeof(double));
    return values;
}

std::vector<double> read_or_compute(const std::string& name, const std::function<std::vector<double>()>& compute) {
    const std::filesystem::path folder = cache_folder();
    if (folder.empty()) return compute();
    const std::filesystem::path file = folder / Checksum().add(name).hex();
    if (const auto stored = read_kept(file, name)) return *stored;
    const auto start = std::chrono::steady_clock::now();
    std::vector<double> values = compute();
    if (std::chrono::steady_clock::now() - start < worth_a_file) return values;
    try {
        make_folder(folder);
        write_whole(file, sealed(name, {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)}));
    } catch (const Error&) {
        return values;  // the next run computes it again
    }
    return values;
}

}  // namespace

std::vector<double> cached_result(const std::string& name, const std::function<std::vector<double>()>& compute) {
    return *kept(name, [&] { return read_or_compute(name, compute); });
}

}  // namespace airlight
