// Names variables as they are printed, so that none hides another. Composing moves and repeats expressions,
// and makes variables without a name.
#pragma once

#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "syntax/ast.h"

namespace xq::writing {

class VariableNames {
public:
    void reserve(const QName& global) { taken_.insert(global); }
    bool is_taken(const QName& name) const { return taken_.contains(name); }
    // With its "$" and its type. The hint is for one without a name.
    std::string bind(const Variable& variable, std::string_view hint = "item");
    void share(const Variable& variable, const Variable& other) { names_[&variable] = name_of(other); }
    std::string use(const Variable& variable) const;  // with its "$"

    std::size_t depth() const { return bound_.size(); }
    void unbind_to(std::size_t depth);

private:
    QName name_of(const Variable& variable) const;

    std::unordered_map<const Variable*, QName> names_;
    std::unordered_set<QName, QNameHash> taken_;
    std::vector<std::pair<QName, QName>> bound_;                   // the own name, and the one given
    std::unordered_map<QName, std::size_t, QNameHash> namesakes_;  // among those bound, by their own name
};

std::string with_type(const std::string& name, const Variable& variable);

}  // namespace xq::writing
