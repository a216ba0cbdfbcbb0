// Runs one QT3 case and judges its result.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "xdm/tree/tree.h"

namespace xq::qt3 {

// From worst to best, apart from the last.
enum class Verdict : std::uint8_t { failed, wrong_error, passed, not_applicable };

struct Judgement {
    Verdict verdict;
    std::string actual;  // what the query gave, if that was wrong
};

Judgement run_case(const Node& test_case, const std::optional<Node>& environment);

}  // namespace xq::qt3
