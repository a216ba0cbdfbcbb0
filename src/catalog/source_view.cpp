#include "catalog/source_view.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace xq {
namespace {

void add_part(Search& whole, Search part) {
    const auto asks_the_same = [&](const Search& other) {
        return whole.kind == Search::Kind::any && part.kind == Search::Kind::test &&
               other.kind == part.kind && other.path == part.path && other.test == part.test &&
               other.is_numeric == part.is_numeric;
    };
    if (const auto twin = std::ranges::find_if(whole.parts, asks_the_same); twin != whole.parts.end())
        twin->values.insert(twin->values.end(), part.values.begin(), part.values.end());
    else
        whole.parts.push_back(std::move(part));
}

Search combine_searches(Search::Kind kind, std::vector<Search> parts) {
    Search whole = {.kind = kind};
    for (Search& part : parts) {
        if (part.kind == kind) {
            for (Search& inner : part.parts)
                add_part(whole, std::move(inner));
        } else if (part.kind != Search::Kind::test && part.parts.empty()) {
            return std::move(part);
        } else {
            add_part(whole, std::move(part));
        }
    }
    if (whole.parts.size() == 1)
        return std::move(whole.parts[0]);
    return whole;
}

}  // namespace

Search Search::all(std::vector<Search> parts) {
    return combine_searches(Kind::all, std::move(parts));
}

Search Search::any(std::vector<Search> parts) {
    return combine_searches(Kind::any, std::move(parts));
}

Search Search::of(std::string path, Test test, std::vector<std::string> values, bool is_numeric) {
    if (values.empty())
        return any();
    return {Kind::test, {}, std::move(path), test, std::move(values), is_numeric};
}

std::string Search::describe() const {
    constexpr std::array<std::string_view, 7> verbs = {"=",           ">=",        "<=",          "contains",
                                                       "starts with", "ends with", "has the word"};
    if (kind == Kind::test)
        return fmt::format("{} {} {}", path, verbs[static_cast<std::size_t>(test)], fmt::join(values, ", "));
    std::vector<std::string> texts;
    texts.reserve(parts.size());
    for (const Search& part : parts)
        texts.push_back(part.kind == Kind::test ? part.describe() : "(" + part.describe() + ")");
    if (texts.empty())
        return wants_everything() ? "everything" : "nothing";
    return fmt::format("{}", fmt::join(texts, kind == Kind::all ? " and " : " or "));
}

bool SearchField::matches(std::string_view other) const {
    const std::size_t star = path.find('*');
    if (star == std::string::npos)
        return other == path;
    const std::string_view own = path;
    return other.starts_with(own.substr(0, star)) && !other.substr(star).starts_with('@') &&
           other.substr(std::min(other.find('/', star), other.size())) == own.substr(star + 1);
}

}  // namespace xq
