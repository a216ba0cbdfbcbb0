// The prefixes, variables and functions that generated text brings along, kept apart from a query's own.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "mediator/path.h"
#include "mediator/print/code.h"
#include "xdm/tree/axis.h"

namespace xq::mediator {

class Vocabulary {
public:
    Vocabulary();

    // Before any text is made: what the query declares in its prolog, or in a constructor.
    void declare_prefix(const NamespaceBinding& binding);
    void avoid_prefix(const std::string& prefix);
    void avoid_variable(std::string_view name) { avoided_variables_.emplace(name); }
    void avoid_function(std::string_view local_name) { functions_.emplace(local_name); }

    std::string name_test(const NameTest& test, bool is_attribute);
    std::string step(const PathStep& step);  // without its slashes
    // For a direct constructor; nothing where only a computed one can make the name.
    std::optional<std::string> tag(const PathStep& step);

    // Gives the action a variable, with its "$", that hides no other. The hint may be an avoided name only
    // where the variable takes the place of the query's own.
    Code with_variable(std::string_view hint, bool replaces_own,
                       const std::function<Code(const Code&)>& action);
    Code global_variable(std::string_view hint);
    std::string builtin(std::string_view name);  // of a function, given with its usual prefix or none
    std::string new_function(std::string_view hint);
    const std::string& fields_function();  // (text, first, last), for cstr

    // Both end in a blank line, unless they are empty.
    std::string namespace_declarations() const;
    std::string function_declarations() const;

private:
    std::string prefix_for(std::string_view uri, std::string_view hint);
    std::string free_variable(std::string_view hint, bool replaces_own) const;

    NamespaceBindings usable_;  // throughout the text
    NamespaceBindings declared_;
    std::set<std::string, std::less<>> taken_prefixes_;
    bool has_default_namespace_ = false;
    std::set<std::string, std::less<>> avoided_variables_;
    std::set<std::string, std::less<>> held_variables_;
    std::set<std::string, std::less<>> functions_;
    std::string fields_function_;
};

// The name as a query can write it wherever its prefix is declared.
std::string eqname(const QName& name);

}  // namespace xq::mediator
