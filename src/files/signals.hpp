#pragma once

#include <atomic>

/// How the program ends on a signal such as Ctrl-C's: with 128 plus its number, and at once, unless there is work to
/// save. So a stage that has nothing to lose, such as loading a mesh or compiling a shader, need not watch for signals.
/// None of this acts in a program that has not called `start_program`, such as Python.
namespace airlight {

/// While one of these is held, a signal waits. It ends the program when the last is let go.
class SignalHold {
public:
    enum class From { now, later };

    explicit SignalHold(From from = From::now);
    SignalHold(const SignalHold&) = delete;
    SignalHold& operator=(const SignalHold&) = delete;
    ~SignalHold();

    /// It may be called any number of times, from any thread.
    void take();

private:
    std::atomic<bool> taken_ = false;
};

/// Whether a signal is waiting. If so, it is then up to the caller to save, and to end with `status_after_signal`.
bool interrupted();

/// 128 plus the number of the signal that has come, or 0.
int status_after_signal();

/// For the system's handler. `milliseconds` is from any clock that does not go back.
void note_signal(int number, long long milliseconds);

}  // namespace airlight
