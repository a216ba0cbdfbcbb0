#include "source/transport/command.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "catalog/source_view.h"
#include "xdm/atomic/atomic.h"
#include "xdm/characters.h"

namespace xq::source {
namespace {

constexpr std::size_t most_error_output = 4096;

SourceError system_failure(std::string_view action, int code = errno) {
    return {SourceError::Cause::program, fmt::format("could not {}: {}", action, std::strerror(code))};
}

class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor() { reset(); }

    int number() const { return number_; }
    void reset(int number = -1) {
        if (const int old = std::exchange(number_, number); old >= 0)
            close(old);
    }

private:
    int number_;
};

struct Pipe {
    Pipe() {
        std::array<int, 2> ends{};
        if (pipe2(ends.data(), O_CLOEXEC) != 0)
            throw system_failure("create a pipe");
        reading.reset(ends[0]);
        writing.reset(ends[1]);
    }

    // Call it when poll() says so. At the end, it closes the pipe.
    void read_some() {
        std::array<char, 65536> buffer;
        const ssize_t count = read(reading.number(), buffer.data(), buffer.size());
        if (count > 0)
            text.append(buffer.data(), count);
        else if (count == 0)
            reading.reset();
        else if (errno != EINTR)
            throw system_failure("read from the program");
    }

    Descriptor reading;
    Descriptor writing;
    std::string text;
};

// As a file in memory, the input is there whenever and however far the program reads it.
void write_input(const Descriptor& file, std::string_view input) {
    for (std::size_t done = 0; done < input.size();) {
        const ssize_t count =
            pwrite(file.number(), &input[done], input.size() - done, static_cast<off_t>(done));
        if (count < 0 && errno != EINTR)
            throw system_failure("write the program's input");
        done += std::max<ssize_t>(count, 0);
    }
}

std::vector<char*> c_strings(const std::vector<std::string>& texts) {
    std::vector<char*> pointers;
    pointers.reserve(texts.size() + 1);
    for (const std::string& text : texts)
        pointers.push_back(const_cast<char*>(text.c_str()));
    return pointers;
}

// The leader of a process group of its own, so that its children can be ended with it.
class Child {
public:
    Child(const Command& command, const std::array<int, 3>& streams) {
        // A backend that is terminated exits without running destructors.
        [[maybe_unused]] static const int once = std::atexit([] { end(); });

        std::vector<char*> arguments = c_strings(command.words);
        arguments.push_back(nullptr);
        std::vector<char*> environment = c_strings(command.environment);
        for (char** inherited = environ; *inherited; ++inherited) {
            const std::string_view name(*inherited, std::strcspn(*inherited, "=") + 1);
            if (std::none_of(command.environment.begin(), command.environment.end(),
                             [&](const std::string& own) { return own.starts_with(name); }))
                environment.push_back(*inherited);
        }
        environment.push_back(nullptr);
        if (const int code = spawn(arguments.data(), environment.data(), streams); code != 0)
            throw system_failure(fmt::format(R"(run "{}")", command.words[0]), code);
    }
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;
    ~Child() { end(); }

    // It stays a zombie until end(), which keeps the group's number from being reused.
    static bool has_exited() {
        siginfo_t info = {};
        return waitid(P_PID, running, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && info.si_pid != 0;
    }

    static int end() {
        int status = 0;
        if (const pid_t child = std::exchange(running, 0); child > 0) {
            kill(-child, SIGKILL);
            kill(child, SIGKILL);  // it may have left its group
            while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
            }
        }
        return status;
    }

private:
    // It gets none of the server's open files or signal settings, and does not start in the data directory.
    static int spawn(char** arguments, char** environment, const std::array<int, 3>& streams) {
        posix_spawn_file_actions_t files;
        posix_spawn_file_actions_init(&files);
        int code = 0;
        const auto note = [&](int result) { code = code != 0 ? code : result; };
        for (int target = 0; target < 3; ++target)
            note(posix_spawn_file_actions_adddup2(&files, streams[target], target));
        note(posix_spawn_file_actions_addclosefrom_np(&files, 3));
        note(posix_spawn_file_actions_addchdir_np(&files, "/"));

        posix_spawnattr_t attributes;
        posix_spawnattr_init(&attributes);
        sigset_t signals;
        sigemptyset(&signals);
        posix_spawnattr_setsigmask(&attributes, &signals);
        sigfillset(&signals);
        posix_spawnattr_setsigdefault(&attributes, &signals);
        posix_spawnattr_setflags(&attributes,
                                 POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
        pid_t child = 0;
        if (code == 0)
            code = posix_spawnp(&child, arguments[0], &files, &attributes, arguments, environment);
        posix_spawnattr_destroy(&attributes);
        posix_spawn_file_actions_destroy(&files);
        running = code == 0 ? child : 0;
        return code;
    }

    static inline pid_t running = 0;
};

// False if there was nothing to read.
bool read_pipes(Pipe& output, Pipe& errors, int milliseconds) {
    std::array<pollfd, 2> waits = {
        {{output.reading.number(), POLLIN, 0}, {errors.reading.number(), POLLIN, 0}}};
    const int ready = poll(waits.data(), waits.size(), milliseconds);
    if (waits[0].revents != 0)
        output.read_some();
    if (waits[1].revents != 0)
        errors.read_some();
    errors.text.erase(0, errors.text.size() - std::min(errors.text.size(), most_error_output));
    return ready != 0;
}

}  // namespace

std::string Command::describe() const {
    std::string line;
    for (const std::string& word : words) {
        const bool is_plain = !word.empty() && word.find_first_of(" \t\r\n\"'") == std::string::npos;
        line += (line.empty() ? "" : " ") + (is_plain ? word : fmt::format("{:?}", word));
    }
    return input.empty() ? line : fmt::format("{} < {}", line, quote_value(collapse_space(input)));
}

std::string run_command(const Command& command, const Limits& limits) {
    const Descriptor input(memfd_create("input", MFD_CLOEXEC));
    if (input.number() < 0)
        throw system_failure("create the program's input");
    write_input(input, command.input);
    Pipe output;
    Pipe errors;
    const Watch watch(limits, "the program");
    const Child child(command, {input.number(), output.writing.number(), errors.writing.number()});
    output.writing.reset();
    errors.writing.reset();

    while (!Child::has_exited()) {
        const bool is_exiting = output.reading.number() < 0 && errors.reading.number() < 0;
        read_pipes(output, errors, is_exiting ? 1 : static_cast<int>(longest_wait.count()));
        watch.check(output.text.size());
    }
    const int status = Child::end();
    while (read_pipes(output, errors, 0))
        watch.check(output.text.size());
    if (status != 0)
        throw SourceError(SourceError::Cause::program,
                          WIFEXITED(status) ? fmt::format(R"(program "{}" failed with exit code {})",
                                                          command.words[0], WEXITSTATUS(status))
                                            : fmt::format(R"(program "{}" was ended by signal {})",
                                                          command.words[0], WTERMSIG(status)),
                          errors.text);
    if (is_all_space(output.text) && !errors.text.empty())
        throw SourceError(SourceError::Cause::program,
                          fmt::format(R"(program "{}" wrote only to standard error)", command.words[0]),
                          errors.text);
    return std::move(output.text);
}

}  // namespace xq::source
