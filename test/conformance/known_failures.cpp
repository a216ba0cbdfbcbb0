#include "conformance/known_failures.h"

#include <algorithm>
#include <utility>

namespace xq::qt3 {
namespace {

constexpr std::string_view run_mark = "..";
constexpr std::size_t line_width = 110;

std::string_view take_until(std::string_view& text, char delimiter) {
    const std::string_view piece = text.substr(0, text.find(delimiter));
    text.remove_prefix(std::min(piece.size() + 1, text.size()));
    return piece;
}

}  // namespace

KnownFailures::KnownFailures(std::string_view text) {
    while (!text.empty()) {
        std::string_view line = take_until(text, '\n');
        line = line.substr(0, line.find('#'));
        const std::string_view set = take_until(line, ' ');
        while (!line.empty())
            entries_.emplace(set, take_until(line, ' '));
    }
}

std::vector<bool> KnownFailures::listed(const std::string& set,
                                        const std::vector<CaseResult>& results) const {
    const auto position = [&](const std::string& name) {
        return std::find_if(results.begin(), results.end(),
                            [&](const CaseResult& result) { return result.name == name; }) -
               results.begin();
    };
    std::vector<bool> marks(results.size());
    for (auto [entry, end] = entries_.equal_range(set); entry != end; ++entry) {
        const std::string& run = entry->second;
        const std::size_t mark = run.find(run_mark);
        const auto first = position(run.substr(0, mark));
        const auto last = mark == std::string::npos ? first : position(run.substr(mark + run_mark.size()));
        if (first <= last && last < std::ssize(results))
            std::fill(marks.begin() + first, marks.begin() + last + 1, true);
    }
    return marks;
}

std::string format_failures(const std::string& set, const std::vector<CaseResult>& results) {
    std::string text;
    std::string line = set;
    for (std::size_t first = 0; first < results.size(); ++first) {
        if (!results[first].is_failure())
            continue;
        std::size_t last = first;
        for (std::size_t next = first; next < results.size() && results[next].verdict != Verdict::passed;
             ++next)
            last = results[next].is_failure() ? next : last;
        std::string run = results[first].name;
        if (last > first)
            run.append(run_mark).append(results[last].name);
        if (line != set && line.size() + run.size() >= line_width)
            text += std::exchange(line, set) + '\n';
        line += ' ' + run;
        first = last;
    }
    return line == set ? text : text + line + '\n';
}

}  // namespace xq::qt3
