#include "scene/schema/keys.hpp"

#include <fmt/format.h>

#include "scene/axes.hpp"

namespace airlight {
namespace {

void declare_in_order(Keys& keys, const AxisOrder& order, Key key, std::array<double, 3>& value,
                      const std::array<double, 3>& fallback, Range range) {
    std::array<double, 3> written = order.to_engine(value);
    const auto [x, y, z] = order.to_engine(fallback);
    keys.numbers(key, written, {x, y, z}, range);
    value = order.from_engine(written);
}

}  // namespace

void Keys::vector(Key key, std::array<double, 3>& value, const std::array<double, 3>& fallback, Range range) {
    declare_in_order(*this, order_of(axes), key, value, fallback, range);
}

void Keys::extents(Key key, std::array<double, 3>& value, const std::array<double, 3>& fallback, Range range) {
    declare_in_order(*this, {order_of(axes).source, {1, 1, 1}}, key, value, fallback, range);
}

void Keys::level_vector(Key key, std::array<double, 2>& value, Range range) {
    const AxisOrder order = order_of(axes);
    const std::size_t second = order.source[1] == 2 ? 2 : 1;
    std::array<double, 3> whole = order.to_engine(std::array{value[0], value[1], 0.0});
    std::array<double, 2> written = {whole[0], whole[second]};
    numbers(key, written, {0, 0}, range);
    whole[0] = written[0];
    whole[second] = written[1];
    whole = order.from_engine(whole);
    value = {whole[0], whole[1]};
}

bool Keys::replaces(std::string_view shorthand_name, std::string_view name) {
    if (!has(shorthand_name) || !has(name)) return has(shorthand_name);
    require(is_overridden(shorthand_name) != is_overridden(name), name,
            fmt::format("cannot go with {}", shorthand_name));
    return is_overridden(shorthand_name);
}

}  // namespace airlight
