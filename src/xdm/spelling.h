// Guesses what a misspelled name was meant to be.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace xq {

// The few candidates nearest to the name, in their given order; none if even the nearest is a poor match.
// The distance counts insertions, deletions, replacements and transpositions, and ignores the case of ASCII.
std::vector<std::string> nearest_names(std::string_view name, std::span<const std::string> candidates);

// 'Perhaps you meant "a", "b" or "c".', or the empty string for no names.
std::string perhaps_you_meant(std::span<const std::string> names);

inline std::string spelling_hint(std::string_view name, std::span<const std::string> candidates) {
    return perhaps_you_meant(nearest_names(name, candidates));
}

}  // namespace xq
