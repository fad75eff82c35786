#pragma once

#include <stdexcept>

namespace airlight {

/// Any failure that airlight reports. The message is one line that names the cause, fit to show to a user.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Work was asked to stop before it had anything to give.
class Interrupted : public Error {
public:
    Interrupted() : Error("interrupted") {}
};

}  // namespace airlight
