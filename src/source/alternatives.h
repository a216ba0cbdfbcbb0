// Takes a search apart into the cases that each need a call of their own.
#pragma once

#include <algorithm>
#include <functional>
#include <span>

#include "catalog/source_view.h"

namespace xq::source {

using Values = std::vector<std::string>;

// Conditions that hold together.
struct Alternative {
    // Of the shortest list that the column must be in; or null.
    const Values* values_of(std::string_view column) const;
    Search whole() const { return Search::all(parts); }

    std::vector<Search> parts;
};

// A tuple that passes the search passes one of these. A choice is split only if one of its tests picks a
// call.
std::vector<Alternative> alternatives(const Search& search,
                                      const std::function<bool(const Search&)>& picks_call);

bool is_column_test(const Search& test);  // for equality, and not below `record`

// The values, one of which any match has at one of the paths; or nothing if that need not be so.
std::optional<Values> required_values(const Search& search, std::span<const std::string_view> paths);

// Puts a search in a service's own form, leaving out what it cannot say. Nothing stands for every record.
template <class Form, class OfTest, class Join>
std::optional<Form> translate(const Search& search, const OfTest& of_test, const Join& join) {
    if (search.kind == Search::Kind::test)
        return of_test(search);
    std::vector<Form> forms;
    for (const Search& part : search.parts) {
        std::optional<Form> form = translate<Form>(part, of_test, join);
        if (!form && search.kind == Search::Kind::any)
            return std::nullopt;
        if (form && std::find(forms.begin(), forms.end(), *form) == forms.end())
            forms.push_back(std::move(*form));
    }
    if (forms.empty())
        return std::nullopt;
    return std::optional<Form>(std::in_place,
                               forms.size() == 1 ? std::move(forms[0]) : join(search.kind, forms));
}

}  // namespace xq::source
