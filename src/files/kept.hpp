#pragma once

#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <typeinfo>
#include <vector>

/// Tables that take long to make are kept in memory, so that a later call in the same process finds them ready.
namespace airlight {

/// Past this many bytes in all, what was used least recently is let go. A larger value is never kept.
inline constexpr std::size_t most_kept_bytes = std::size_t{256} << 20U;

/// The memory that a value holds besides its own size. Any type but a vector says so itself.
template <class T>
std::size_t bytes_in(const T& value) {
    return value.bytes();
}
template <class T>
std::size_t bytes_in(const std::vector<T>& values) {
    return values.capacity() * sizeof(T);
}

struct KeptValue {
    std::shared_ptr<const void> value;
    std::size_t bytes;
};

/// `kept` without its types.
std::shared_ptr<const void> find_or_make(std::string name, const std::function<KeptValue()>& make);

/// What `make` returns, from this call or from an earlier one with the same name and type.
///
/// The name must decide every bit of the value, and the value must own all that it points to. Any thread may call this,
/// and so may `make`. Nobody waits for anybody, so threads that ask at the same time may each make the value.
template <class Make, class T = std::invoke_result_t<Make>>
std::shared_ptr<const T> kept(const std::string& name, Make make) {
    return std::static_pointer_cast<const T>(find_or_make(typeid(T).name() + (' ' + name), [&] {
        const std::shared_ptr<const T> value(new T(make()));  // in place, since its parts may point to each other
        return KeptValue{value, sizeof(T) + bytes_in(*value)};
    }));
}

/// Lets go of everything. What is in use lives on with its users.
void forget_kept();

}  // namespace airlight
