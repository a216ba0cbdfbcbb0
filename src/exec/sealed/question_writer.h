// The barrier of a sealed view: it writes a part of the caller's query as a query of its own, or refuses.
//
// Only this text and atomic values pass. It holds downward paths, and conditions that compare them. Whatever
// else the caller wrote is either computed beforehand, as the caller, or keeps the part from passing.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "catalog/database.h"
#include "syntax/module.h"

namespace xq {

class QuestionWriter {
public:
    using Text = std::optional<std::string>;
    using VariableSet = std::set<const Variable*>;

    struct Value {
        const Expr* expr;
        bool is_truth;  // only its effective boolean value passes
    };

    // The variables in `later` have no values yet where the question is asked.
    explicit QuestionWriter(const Module& module, VariableSet later = {})
        : module_(module), later_(std::move(later)) {}

    // A function of the values. It gives a document with copies of the elements, or what count(), exists() or
    // empty() says of a path.
    Text question(const Expr& expr);
    bool passes(const Expr& condition, const Variable& item);

    std::vector<Value> values;
    bool has_condition = false;

private:
    Text nodes(const Expr& expr);
    Text step(const Expr& step);
    Text flwor(const Expr& flwor);
    Text binding(const Expr& clause);
    Text predicates(const Expr& expr);
    Text condition(const Expr& expr);
    Text comparison(const Expr& expr);
    Text operand(const Expr& expr);
    Text value(const Expr& expr, bool is_truth);

    const Module& module_;
    VariableSet later_;
    VariableSet own_;
    bool has_origin_ = false;
    bool has_focus_ = false;
};

bool is_summary_call(const Expr& expr);  // of count(), exists() or empty()

}  // namespace xq
