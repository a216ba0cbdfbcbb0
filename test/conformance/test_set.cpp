#include "conformance/test_set.h"

#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <span>
#include <system_error>

#include "conformance/catalog.h"
#include "xdm/characters.h"
#include "xdm/serialize/serializer.h"

namespace xq::qt3 {
namespace {

constexpr unsigned seconds_for_a_case = 60;

std::optional<Node> find_environment(const Node& test_case, const Node& catalog) {
    std::optional<Node> own = child(test_case, "environment");
    if (!own || attribute(*own, "ref").empty())
        return own;
    for (const Node& holder : {test_case.parent().value(), catalog}) {
        for (const Node& shared : children(holder, "environment")) {
            if (attribute(shared, "name") == attribute(*own, "ref"))
                return shared;
        }
    }
    return std::nullopt;
}

std::string excerpt(std::string_view text) {
    return collapse_space(text).substr(0, 600);
}

void print_failure(const Node& test_case, const Judgement& judgement) {
    const Node assertion = children(child(test_case, "result").value()).at(0);
    std::string expected;
    ReplaceInvalidCharacters policy;
    serialize(assertion, expected, assertion.in_scope_namespaces(), policy);
    fmt::print("{} {}\n  query:    {}\n  expected: {}\n  actual:   {}\n",
               judgement.verdict == Verdict::failed ? "FAILED" : "WRONG ERROR", attribute(test_case, "name"),
               excerpt(child(test_case, "test")->string_value()), excerpt(expected),
               excerpt(judgement.actual));
    std::fflush(stdout);
}

void limit_memory() {
#ifndef __SANITIZE_ADDRESS__  // which reserves terabytes of address space
    constexpr rlim_t bytes = rlim_t{2} << 30;
    const rlimit limit{bytes, bytes};
    setrlimit(RLIMIT_AS, &limit);
#endif
}

[[noreturn]] void report_verdicts(std::span<const Node> cases, const Node& catalog, bool verbose, int pipe) {
    limit_memory();
    const bool set_applies = meets_dependencies(cases.front().parent().value());
    for (const Node& test_case : cases) {
        alarm(seconds_for_a_case);
        const Judgement judgement = set_applies && meets_dependencies(test_case)
                                        ? run_case(test_case, find_environment(test_case, catalog))
                                        : Judgement{Verdict::not_applicable};
        if (verbose && judgement.verdict < Verdict::passed)
            print_failure(test_case, judgement);
        if (write(pipe, &judgement.verdict, 1) != 1)
            break;
    }
    _exit(0);
}

// Adds the results of the cases that follow those already there, up to and including one that kills the
// child.
void run_in_child(std::span<const Node> cases, const Node& catalog, bool verbose,
                  std::vector<CaseResult>& results) {
    int ends[2];
    std::fflush(stdout);
    const pid_t process = pipe(ends) == 0 ? fork() : -1;
    if (process < 0)
        throw std::system_error(errno, std::generic_category(), "cannot start a process");
    if (process == 0)
        report_verdicts(cases.subspan(results.size()), catalog, verbose, ends[1]);

    close(ends[1]);
    for (Verdict verdict{}; read(ends[0], &verdict, 1) == 1;)
        results.push_back({attribute(cases[results.size()], "name"), verdict});
    close(ends[0]);
    int status = 0;
    waitpid(process, &status, 0);
    if (results.size() < cases.size()) {
        results.push_back({attribute(cases[results.size()], "name"), Verdict::failed, /*crashed=*/true});
        fmt::print("CRASHED {}: {}\n", results.back().name,
                   WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "exit");
    }
}

}  // namespace

std::vector<CaseResult> run_test_set(const Node& test_set, const Node& catalog, bool verbose) {
    const std::vector<Node> cases = children(test_set, "test-case");
    std::vector<CaseResult> results;
    while (results.size() < cases.size())
        run_in_child(cases, catalog, verbose, results);
    return results;
}

}  // namespace xq::qt3
