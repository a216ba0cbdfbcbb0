#include "source/alternatives.h"

#include <iterator>

#include "xdm/host.h"

namespace xq::source {
namespace {

bool has_test(const Search& search, const std::function<bool(const Search&)>& wanted) {
    check_stack();
    if (search.kind == Search::Kind::test)
        return wanted(search);
    return std::any_of(search.parts.begin(), search.parts.end(),
                       [&](const Search& part) { return has_test(part, wanted); });
}

std::vector<Alternative> cross(const std::vector<Alternative>& left, const std::vector<Alternative>& right) {
    std::vector<Alternative> pairs;
    for (const Alternative& one : left) {
        for (const Alternative& other : right) {
            check_interrupts();
            std::vector<Search>& parts = pairs.emplace_back(one).parts;
            parts.insert(parts.end(), other.parts.begin(), other.parts.end());
        }
    }
    return pairs;
}

}  // namespace

const Values* Alternative::values_of(std::string_view column) const {
    const Values* shortest = nullptr;
    for (const Search& part : parts) {
        if (is_column_test(part) && part.path == column &&
            (!shortest || part.values.size() < shortest->size()))
            shortest = &part.values;
    }
    return shortest;
}

std::vector<Alternative> alternatives(const Search& search,
                                      const std::function<bool(const Search&)>& picks_call) {
    if (search.wants_nothing())
        return {};
    if (search.kind == Search::Kind::test ||
        (search.kind == Search::Kind::any && !has_test(search, picks_call)))
        return {{{search}}};
    std::vector<Alternative> found(search.kind == Search::Kind::all ? 1 : 0);
    for (const Search& part : search.parts) {
        // A condition that is left out only lets more through.
        constexpr std::size_t most_pairs = 1000;
        std::vector<Alternative> own = alternatives(part, picks_call);
        if (search.kind == Search::Kind::any)
            std::move(own.begin(), own.end(), std::back_inserter(found));
        else if (found.size() * own.size() <= std::max({most_pairs, found.size(), own.size()}))
            found = cross(found, own);
    }
    return found;
}

bool is_column_test(const Search& test) {
    return test.kind == Search::Kind::test && test.test == Search::Test::equal &&
           test.path.find('/') == std::string::npos && test.path != record_column;
}

std::optional<Values> required_values(const Search& search, std::span<const std::string_view> paths) {
    const auto of_test = [&](const Search& test) -> std::optional<Values> {
        if (test.test != Search::Test::equal ||
            std::find(paths.begin(), paths.end(), test.path) == paths.end())
            return std::nullopt;
        return test.values;
    };
    return translate<Values>(search, of_test, [](Search::Kind kind, const std::vector<Values>& lists) {
        if (kind == Search::Kind::all)
            return *std::min_element(lists.begin(), lists.end(), [](const Values& one, const Values& other) {
                return one.size() < other.size();
            });
        Values values;
        for (const Values& list : lists)
            values.insert(values.end(), list.begin(), list.end());
        return values;
    });
}

}  // namespace xq::source
