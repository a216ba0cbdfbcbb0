// The prefixes, variables and functions that generated text brings along, kept apart from a query's own.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "rewrite/print/code.h"
#include "xdm/tree/axis.h"

namespace xq::writing {

struct NodeName {
    QName name;
    bool is_attribute = false;
};

class Vocabulary {
public:
    Vocabulary();

    // Before any text is made: what the query declares in its prolog, or in a constructor.
    void declare_prefix(const NamespaceBinding& binding);
    void avoid_prefix(const std::string& prefix);
    void avoid_function(std::string_view local_name) { functions_.emplace(local_name); }

    std::string name_test(const NameTest& test, bool is_attribute);
    std::string step(const NodeName& step);  // without its slashes
    // For a direct constructor; nothing where only a computed one can make the name.
    std::optional<std::string> tag(const NodeName& step);

    // Gives the action a variable, with its "$", that hides no other of the generated text.
    Code with_variable(std::string_view hint, const std::function<Code(const Code&)>& action);
    std::string builtin(std::string_view name);  // of a function, given with its usual prefix or none
    std::string new_function(std::string_view hint);
    const std::string& fields_function();  // (text, first, last), for cstr

    // Both end in a blank line, unless they are empty.
    std::string namespace_declarations() const;
    std::string function_declarations(std::string_view body) const;  // of those that it calls

private:
    std::string prefix_for(std::string_view uri, std::string_view hint);

    NamespaceBindings usable_;  // throughout the text
    NamespaceBindings declared_;
    std::set<std::string, std::less<>> taken_prefixes_;
    bool has_default_namespace_ = false;
    std::set<std::string, std::less<>> held_variables_;
    std::set<std::string, std::less<>> functions_;
    std::string fields_function_;
};

// The hint, with a number if that is needed.
std::string numbered_apart(std::string_view hint, const std::function<bool(const std::string&)>& is_taken);
// The name as a query can write it wherever its prefix is declared.
std::string eqname(const QName& name);

}  // namespace xq::writing
