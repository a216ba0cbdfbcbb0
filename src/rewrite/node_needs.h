// Finds the expressions whose nodes may as well be copies: nothing asks for their identity or their
// ancestors.
#pragma once

#include <unordered_map>

#include "syntax/module.h"

namespace xq {

// Each asks for more than the one before.
enum class Need : std::uint8_t {
    copies,    // each node is only looked into, on its own
    ordered,   // a step sorts what lies in them: copies must be of one tree, and none may stand for a part of
               // another
    gathered,  // of a variable: the same holds of its values in all the tuples of a group
    originals,
};

class NodeNeeds {
public:
    explicit NodeNeeds(Module& module);

    Need of(const Expr& expr) const;
    Need of(const Variable& parameter) const;

private:
    Need& need_of(const void* source) { return needs_[source]; }
    Need need_of_value(const void* variable_or_body);
    void raise(const void* source, Need need);

    // The focus's need grows by what the expression asks of the context item.
    void visit(const Expr& expr, Need need, Need& focus);
    void visit_chained(const Expr& expr, Need need, Need& focus);
    void visit_flwor(const Expr& flwor, Need need, Need& focus);
    void visit_clause(const Expr& clause, bool is_first, Need& focus);
    void visit_call(const Expr& call, Need need, Need& focus);
    void visit_operands(const Expr& expr, Need& focus);

    Module& module_;
    std::unordered_map<const void*, Need> needs_;  // of expressions, variables and bodies
    bool grew_ = false;
};

}  // namespace xq
