#include "rewrite/print/variable_names.h"

#include "rewrite/print/vocabulary.h"

namespace xq::writing {

std::string VariableNames::bind(const Variable& variable, std::string_view hint) {
    const QName wanted = variable.name ? variable.name : QName(hint);
    // The parser's own variables are in a namespace without a prefix, which only kept them apart.
    const auto named = [&](const std::string& local) {
        return wanted.prefix().empty() ? QName(local) : QName(wanted.uri(), wanted.prefix(), local);
    };
    // Counting saves trying each number again for each of many namesakes.
    const std::size_t count = ++namesakes_[variable.name];
    const std::string first =
        std::string(wanted.local()) + (count > 1 && variable.name ? std::to_string(count) : "");
    const QName name =
        named(numbered_apart(first, [&](const std::string& local) { return is_taken(named(local)); }));
    names_[&variable] = name;
    taken_.insert(name);
    bound_.emplace_back(variable.name, name);
    return with_type(use(variable), variable);
}

std::string VariableNames::use(const Variable& variable) const {
    return "$" + eqname(name_of(variable));
}

void VariableNames::unbind_to(std::size_t depth) {
    for (; bound_.size() > depth; bound_.pop_back()) {
        taken_.erase(bound_.back().second);
        --namesakes_[bound_.back().first];
    }
}

// Globals, and the variables of a catch clause, keep their own.
QName VariableNames::name_of(const Variable& variable) const {
    const auto known = names_.find(&variable);
    return known == names_.end() ? variable.name : known->second;
}

std::string with_type(const std::string& name, const Variable& variable) {
    return variable.type ? name + " as " + to_string(*variable.type) : name;
}

}  // namespace xq::writing
