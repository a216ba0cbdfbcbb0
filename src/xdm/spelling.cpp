#include "xdm/spelling.h"

#include <algorithm>
#include <numeric>

#include "xdm/ascii.h"
#include "xdm/host.h"

namespace xq {
namespace {

constexpr std::size_t max_suggestions = 3;
constexpr std::size_t max_distance = 3;
constexpr std::size_t max_name_length = 200;  // the distance takes quadratic time

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> two_above(b.size() + 1);
    std::vector<std::size_t> above(b.size() + 1);
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= a.size(); ++i) {
        two_above.swap(above);
        above.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t replacement = is_same_letter(a[i - 1], b[j - 1]) ? 0 : 1;
            row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + replacement});
            if (i > 1 && j > 1 && is_same_letter(a[i - 1], b[j - 2]) && is_same_letter(a[i - 2], b[j - 1]))
                row[j] = std::min(row[j], two_above[j - 2] + 1);
        }
    }
    return row.back();
}

}  // namespace

std::vector<std::string> nearest_names(std::string_view name, std::span<const std::string> candidates) {
    std::vector<std::string> nearest;
    if (name.size() > max_name_length)
        return nearest;
    // A guess that changes more than about a third of the name misleads more often than it helps.
    std::size_t best = std::min((name.size() + 1) / 3, max_distance);
    for (const std::string& candidate : candidates) {
        check_interrupts();
        if (candidate.size() > name.size() + best || name.size() > candidate.size() + best)
            continue;
        const std::size_t distance = edit_distance(name, candidate);
        if (distance < best) {
            best = distance;
            nearest.clear();
        }
        if (distance == best && nearest.size() < max_suggestions &&
            std::find(nearest.begin(), nearest.end(), candidate) == nearest.end())
            nearest.push_back(candidate);
    }
    return nearest;
}

std::string perhaps_you_meant(std::span<const std::string> names) {
    if (names.empty())
        return {};
    std::string hint = "Perhaps you meant ";
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (i > 0)
            hint += i + 1 == names.size() ? " or " : ", ";
        hint.append("\"").append(names[i]).append("\"");
    }
    return hint + '.';
}

}  // namespace xq
