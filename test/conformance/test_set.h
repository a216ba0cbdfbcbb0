// Runs the cases of one QT3 test set, in a process that a crash or a hang may take down.
#pragma once

#include <string>
#include <vector>

#include "conformance/assertions.h"

namespace xq::qt3 {

struct CaseResult {
    std::string name;
    Verdict verdict;
    bool crashed = false;

    bool is_failure() const { return verdict == Verdict::failed || verdict == Verdict::wrong_error; }
};

// With `verbose`, prints each failure's query, assertion and result.
std::vector<CaseResult> run_test_set(const Node& test_set, const Node& catalog, bool verbose);

}  // namespace xq::qt3
