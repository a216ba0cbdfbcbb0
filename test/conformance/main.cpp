// Runs the W3C QT3 test suite on the engine.
#include <fmt/core.h>
#include <fnmatch.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <stdexcept>

#include "conformance/catalog.h"
#include "conformance/known_failures.h"

namespace xq::qt3 {
namespace {

constexpr const char* usage = R"(usage: conformance [-v] [-d FOLDER] [-c FILE | -l] [SET...]
  SET        a test set's name or a pattern, such as 'prod-*'; by default, all
  -d FOLDER  where catalog.xml is; by default $QT3, or else ../shared/qt3
  -v         show each failure
  -c FILE    succeed only if every failure is listed in FILE
  -l         print nothing but such a list
)";

struct Options {
    std::string folder = "../shared/qt3";
    bool verbose = false;
    bool list = false;
    std::optional<KnownFailures> known;
    std::vector<std::string> patterns;

    bool selects(const std::string& set) const {
        return patterns.empty() ||
               std::any_of(patterns.begin(), patterns.end(), [&](const std::string& pattern) {
                   return fnmatch(pattern.c_str(), set.c_str(), 0) == 0;
               });
    }
};

class Tally {
public:
    void add(const std::vector<CaseResult>& results) {
        for (const CaseResult& result : results)
            ++counts_[static_cast<std::size_t>(result.verdict)];
    }
    int operator[](Verdict verdict) const { return counts_[static_cast<std::size_t>(verdict)]; }
    int failures() const { return (*this)[Verdict::failed] + (*this)[Verdict::wrong_error]; }

    void print(std::string_view name) const {
        fmt::print("{:48} {:5} passed {:4} wrong error code {:4} failed {:4} not applicable\n", name,
                   (*this)[Verdict::passed], (*this)[Verdict::wrong_error], (*this)[Verdict::failed],
                   (*this)[Verdict::not_applicable]);
    }

private:
    std::array<int, 4> counts_{};
};

Options parse_options(int count, char** arguments) {
    Options options;
    if (const char* folder = std::getenv("QT3"); folder && *folder)
        options.folder = folder;
    for (int option = 0; (option = getopt(count, arguments, "vld:c:")) != -1;) {
        if (option == 'v') {
            options.verbose = true;
        } else if (option == 'l') {
            options.list = true;
        } else if (option == 'd') {
            options.folder = optarg;
        } else if (option != 'c') {
            throw std::invalid_argument(usage);
        } else if (const std::optional<std::string> text = read_file(optarg)) {
            options.known.emplace(*text);
        } else {
            throw std::invalid_argument(fmt::format("cannot read {}", optarg));
        }
    }
    options.patterns.assign(arguments + optind, arguments + count);
    return options;
}

// Gives the number of failures that are not listed. No listing excuses a crash.
int compare_with_list(const KnownFailures& known, const std::string& set,
                      const std::vector<CaseResult>& results) {
    const std::vector<bool> listed = known.listed(set, results);
    int unlisted = 0;
    for (std::size_t index = 0; index < results.size(); ++index) {
        if (results[index].crashed || (results[index].is_failure() && !listed[index])) {
            fmt::print("NEW FAILURE {} {}\n", set, results[index].name);
            ++unlisted;
        } else if (results[index].verdict == Verdict::passed && listed[index]) {
            fmt::print("listed, but passes: {} {}\n", set, results[index].name);
        }
    }
    return unlisted;
}

int run(const Options& options) {
    const std::unique_ptr<char, void (*)(void*)> folder(realpath(options.folder.c_str(), nullptr), std::free);
    if (!folder)
        throw std::invalid_argument(fmt::format("the QT3 suite is not in {}", options.folder));
    const Node catalog = children(read_document(std::string(folder.get()) + "/catalog.xml")).at(0);

    Tally total;
    int new_failures = 0;
    for (const Node& entry : children(catalog, "test-set")) {
        const std::string name = attribute(entry, "name");
        if (!options.selects(name))
            continue;
        const std::vector<CaseResult> results =
            run_test_set(children(read_document(file_of(entry))).at(0), catalog, options.verbose);
        total.add(results);
        if (options.list) {
            fmt::print("{}", format_failures(name, results));
        } else if (options.known) {
            new_failures += compare_with_list(*options.known, name, results);
        } else {
            Tally tally;
            tally.add(results);
            tally.print(name);
        }
    }
    if (options.list)
        return 0;
    total.print("all");
    fmt::print("{} passed, {} failed, {} skipped\n", total[Verdict::passed], total.failures(),
               total[Verdict::not_applicable]);
    return total[Verdict::passed] == 0 || new_failures > 0 ? 1 : 0;
}

}  // namespace
}  // namespace xq::qt3

int main(int count, char** arguments) {
    try {
        return xq::qt3::run(xq::qt3::parse_options(count, arguments));
    } catch (const std::exception& failure) {
        fmt::print(stderr, "{}\n", failure.what());
        return 2;
    }
}
