// The list of cases that are known to fail. A line is a test set's name and then its cases, where
// "first..last" stands for a run of them in the set's order. A set may take several lines; "#" starts a
// comment.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/test_set.h"

namespace xq::qt3 {

class KnownFailures {
public:
    explicit KnownFailures(std::string_view text);

    // For each of the set's cases, whether it is listed.
    std::vector<bool> listed(const std::string& set, const std::vector<CaseResult>& results) const;

private:
    std::multimap<std::string, std::string> entries_;
};

// The lines that list exactly the failures among these results.
std::string format_failures(const std::string& set, const std::vector<CaseResult>& results);

}  // namespace xq::qt3
