// Turns expressions into relations and scalars, where SQL can give exactly what the evaluator would.
//
// Every method may refuse, by giving nothing, and refusal() then says why.
#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <variant>

#include "analysis/budgets.h"
#include "analysis/steps.h"
#include "translate/parameter.h"
#include "translate/stored_algebra.h"
#include "translate/tuples.h"
#include "translate/twins.h"

namespace xq {

// The tuple element of a table's current row.
struct Row {
    const Range* table;
};

// A column's element in that row, or its text node; absent where the column is NULL.
struct Field {
    const Range* table;
    const Column* column;
    bool is_text_node = false;
};

struct Group;

// A sequence: for each tuple of the relation, the item, unless it is absent.
struct Selection {
    Tuples rows;
    std::variant<Row, Field, Stored, Value> item;
    const Group* within = nullptr;  // the rows are further conditions on this group's own input

    bool is_single() const { return rows.from.empty() && !within; }
};

// The variable that a group by clause makes of one of its operands.
struct Regrouped {
    const Group* group;
    std::size_t operand;
    Selection member;  // what the operand was before
};

// Bound by the evaluator, for each row.
struct Opaque {
    const Expr* definition = nullptr;  // SQL may still know its atomized value
};

// An Expr depends on no row. A variable without a binding is bound before any statement runs.
using Binding = std::variant<Opaque, Selection, Regrouped, const Expr*>;

// The result of a group by clause.
struct Group {
    Relation* groups = nullptr;
    Tuples members;
    std::span<Expr* const> clauses;  // those that give the members, and last the group by
    std::vector<Value> keys;
    std::optional<Binding> focus;
};

// The longest run of a FLWOR's clauses that one statement can stand for.
struct Absorbed {
    // A variable that the clauses bind, or a condition that SQL cannot test; in the order of the clauses.
    struct Leftover {
        Variable* variable = nullptr;
        Expr* expr = nullptr;  // a let clause that SQL cannot compute, or the condition
    };

    Tuples rows;
    std::size_t clauses = 0;
    std::vector<Leftover> leftovers;
    const Group* within = nullptr;

    bool has_conditions_left() const;
};

struct Refusal {
    Location location;
    std::string reason;
};

class Translator {
public:
    using Fitter = std::function<Fit(const Parameter&)>;

    Translator(Algebra& algebra, const Module& module, BudgetLog& budgets, std::vector<Parameter>& parameters,
               Fitter fitter)
        : sql_(algebra),
          module_(module),
          budgets_(budgets),
          steps_(budgets, budget::translation),
          parameters_(parameters),
          fitter_(std::move(fitter)) {}

    std::optional<Selection> select(const Expr& expr);
    const Scalar* condition(const Expr& expr);  // for its effective boolean value
    // Each part that is left to the evaluator is reported to `left`.
    Absorbed absorb(std::span<Expr* const> clauses, std::vector<Refusal>* left = nullptr);
    bool bind_let(const Expr& clause);  // false if the evaluator must compute it
    std::optional<Selection> members(const Regrouped& regrouped);
    const Scalar* presence(const Selection& selection);
    // Whether it is a path from a stored node that SQL knows, and needs other rows than that node's.
    bool leaves_stored_row(const Expr& expr) const;

    const Binding* binding(const Variable& variable) const;
    void bind(const Variable& variable, Binding binding) {
        scope_.insert_or_assign(&variable, std::move(binding));
    }
    // While an operand with its own focus is translated, the focus is not the one that parameters see.
    std::optional<Binding> focus;

    const Refusal& refusal() const { return refusal_; }

private:
    enum class Flavor : std::uint8_t { typed, text };

    struct Refused {
        template <class T>
        operator std::optional<T>() const {
            return std::nullopt;
        }
        operator const Scalar*() const { return nullptr; }
    };
    Refused refuse(const Expr& expr, std::string reason);
    Refused no_twin(const Expr& expr) { return refuse(expr, "SQL has no exact twin for it"); }
    bool spend_step(const Expr& expr);
    template <class Result>
    Result checked(Result result, const Expr& expr) {
        if (!result)
            no_twin(expr);
        return result;
    }

    // translate_parameters.cpp
    struct Supplied {
        Form form;
        const Scalar* sql = nullptr;
    };
    const Expr* as_parameter(const Expr& expr) const;
    Supplied supply(Parameter parameter);
    Supplied supply(const Expr& expr, Parameter::Purpose purpose);
    MaybeValue supplied_value(const Expr& expr);

    // translate_paths.cpp
    std::optional<Selection> select_bound(const Expr& use, const Binding& binding);
    std::optional<Selection> select_step(const Expr& step);
    std::optional<Selection> select_path(const Expr& path);
    std::optional<Selection> select_guarded(const Expr& conditional);
    std::optional<Selection> filter(Selection input, std::span<Expr* const> predicates);
    std::optional<Selection> in_document_order(const Expr& step, Selection input);
    void keep_distinct(Tuples& rows, const Scalars& key, const std::string& name);
    std::optional<Selection> convert(const Expr& expr, const SequenceType& type);
    MaybeValue atomize(const Expr& expr, Selection& selection, Flavor flavor);
    MaybeValue value(const Expr& expr, Flavor flavor = Flavor::typed);
    MaybeValue value_of(const Expr& expr, Selection selection, Flavor flavor);

    // translate_stored.cpp
    std::optional<Selection> select_whole_sets(const Expr& expr);
    std::optional<Selection> select_stored_step(const Expr& expr, const PathStep& step, Selection input);
    std::optional<Selection> in_stored_order(const Expr& step, Selection input, bool is_distinct,
                                             bool rows_tell_nodes = true);
    MaybeValue stored_name(const Expr& call);

    // translate_flwor.cpp
    std::optional<Selection> select_flwor(const Expr& flwor);
    std::optional<Selection> select_distinct(const Expr& call);
    bool absorb_for(const Expr& clause, Absorbed& absorbed);
    void absorb_where(Expr& test, Absorbed& absorbed, std::vector<Refusal>* left);
    bool absorb_order(const Expr& clause, Absorbed& absorbed);
    bool absorb_group(std::span<Expr* const> clauses, Absorbed& absorbed);
    std::optional<std::vector<Value>> group_keys(const Expr& clause);
    Relation* group_rows(Tuples& rows, std::vector<Value>& keys);
    Value number_rows(Tuples& rows);
    bool keep_last_row(const Expr& position, Tuples& rows);

    // translate_conditions.cpp
    const Scalar* necessary_condition(const Expr& test);
    const Scalar* compare_as_numbers(const Expr& comparison);
    const Scalar* truth_of(const Expr& expr);
    const Scalar* is_number(const Expr& test);
    const Scalar* has_items(const Expr& expr);
    const Scalar* compare(const Expr& comparison);
    const Scalar* compare_items(const Expr& comparison, Comparison op, const Expr& left, const Expr& right);
    const Scalar* compare_with_parameter(const Expr& comparison, Comparison op, const Value& left,
                                         const Expr& right);
    const Scalar* search(const Expr& call);
    bool uses_code_points(const Expr& expr, std::string_view collation = {});

    // translate_values.cpp
    MaybeValue compute(const Expr& expr);
    MaybeValue arithmetic(const Expr& expr);
    MaybeValue conditional(const Expr& expr);
    MaybeValue function(const Expr& call);
    MaybeValue string_function(const Expr& call);
    MaybeValue string_of(const Expr& expr);
    MaybeValue joined_strings(const Expr& call);
    MaybeValue substring(const Expr& call);
    MaybeValue string_argument(const Expr& expr, bool takes_any_type = false);

    // translate_aggregates.cpp
    MaybeValue aggregate(const Expr& call);
    std::optional<Selection> select_for_aggregate(const Expr& argument);

    Algebra& sql_;
    const Module& module_;
    BudgetLog& budgets_;
    Allowance steps_;
    std::vector<Parameter>& parameters_;
    Fitter fitter_;
    std::unordered_map<const Variable*, Binding> scope_;
    std::deque<Group> groups_;
    const Expr* aggregated_in_place_ = nullptr;  // the use of a regrouped variable that an aggregate is over
    Refusal refusal_;
};

}  // namespace xq
