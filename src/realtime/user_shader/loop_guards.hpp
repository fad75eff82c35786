#pragma once

#include <string>

namespace airlight {

/// A compiler that can prove a loop endless drops it, or what follows it, and the pixel is then rubbish. So each loop's
/// condition is made to ask `airlight_goes_on()` too, which counts its turns. A loop that plainly counts up to a limit
/// is left as it is, so that it can be unrolled. Every line keeps its number.
std::string with_loop_guards(const std::string& code);

}  // namespace airlight
