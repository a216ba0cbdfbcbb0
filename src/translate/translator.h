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
#include <unordered_set>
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

// A conditional, a switch, or the first of some listed items.
bool is_choice(const Expr& expr);

struct Refusal {
    Location location;
    std::string reason;
};

class Translator {
public:
    using Fitter = std::function<Fit(const Parameter&)>;

    Translator(Algebra& algebra, Module& module, BudgetLog& budgets, std::vector<Parameter>& parameters,
               Fitter fitter)
        : sql_(algebra),
          module_(module),
          budgets_(budgets),
          steps_(budgets, budget::translation),
          formula_steps_(budgets, budget::translation),
          parameters_(parameters),
          fitter_(std::move(fitter)) {}

    enum class Flavor : std::uint8_t { typed, text };
    // Where only the items' values are wanted, it may give those for the nodes, and stand-ins.
    using Atomized = std::optional<Flavor>;

    // While it lives, lookups by a key from these rows may join them.
    class Hosting {
    public:
        Hosting(Translator& translator, Tuples& rows) : hosts_(translator.hosts_) { hosts_.push_back(&rows); }
        Hosting(const Hosting&) = delete;
        Hosting& operator=(const Hosting&) = delete;
        ~Hosting() { hosts_.pop_back(); }

    private:
        std::vector<Tuples*>& hosts_;
    };

    std::optional<Selection> select(const Expr& expr, Atomized atomized = {});
    bool looks_up_by_key(const Expr& expr) const;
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
    bool is_careful = false;  // it makes no scalar that may fail

    const Refusal& refusal() const { return refusal_; }

private:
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
    bool is_allowed(const Expr& expr, const Scalar& scalar);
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
    Expr* with_definitions(const Expr& expr) const;
    Supplied supply(Parameter parameter);
    Supplied supply(const Expr& expr, Parameter::Purpose purpose);
    MaybeValue supplied_value(const Expr& expr);

    // translate_paths.cpp
    std::optional<Selection> select_by_twin(const Expr& expr, Atomized atomized);
    std::optional<Selection> select_bound(const Expr& use, const Binding& binding, Atomized atomized);
    std::optional<Selection> select_step(const Expr& step);
    std::optional<Selection> select_path(const Expr& path, Atomized atomized);
    std::optional<Selection> select_guarded(const Expr& conditional, Atomized atomized);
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
    std::optional<Selection> select_flwor(const Expr& flwor, Atomized atomized);
    std::optional<Selection> select_distinct(const Expr& call);
    bool absorb_for(const Expr& clause, Absorbed& absorbed);
    void absorb_where(Expr& test, Absorbed& absorbed, std::vector<Refusal>* left);
    bool absorb_order(const Expr& clause, Absorbed& absorbed);
    bool absorb_group(std::span<Expr* const> clauses, Absorbed& absorbed);
    std::optional<std::vector<Value>> group_keys(const Expr& clause);
    Relation* group_rows(Tuples& rows, std::vector<Value>& keys);
    Value number_rows(Tuples& rows);
    bool keep_last_row(const Expr& position, Tuples& rows);

    // translate_lookups.cpp
    std::optional<Selection> select_lookup(const Expr& flwor, Atomized atomized);
    const Range* join_lookup(Tuples& rows);
    bool absorb_allowing_empty(const Expr& clause, Selection domain, Absorbed& absorbed);

    // translate_formulas.cpp
    class Formula;
    MaybeValue evaluated(const Expr& expr, bool is_condition = false);

    // translate_choices.cpp
    MaybeValue choice(const Expr& expr, Atomized atomized);
    MaybeValue conditional(const Expr& expr, Atomized atomized);
    MaybeValue switched(const Expr& expr, Atomized atomized);
    MaybeValue first_present(const Expr& items, Atomized atomized);
    MaybeValue branch(const Expr& result, Atomized atomized);
    MaybeValue either(const Expr& expr, const Scalar* test, Value then, Value otherwise);

    // translate_conditions.cpp
    const Scalar* condition_by_twin(const Expr& expr);
    const Scalar* compare_year(Comparison op, const Value& year, const Expr& right);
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
    MaybeValue rounded(const Expr& call);
    MaybeValue function(const Expr& call);
    MaybeValue string_function(const Expr& call);
    MaybeValue string_of(const Expr& expr);
    MaybeValue joined_strings(const Expr& call);
    MaybeValue substring(const Expr& call);
    MaybeValue letter_case(const Expr& call);
    MaybeValue string_argument(const Expr& expr, bool takes_any_type = false);

    // translate_aggregates.cpp
    MaybeValue aggregate(const Expr& call);
    MaybeValue total(const Expr& call, Selection items);
    const Scalar* over_items(const Expr& call, const Selection& items, const Scalar* computed,
                             const Scalar* when_empty = nullptr);
    std::optional<Selection> select_for_aggregate(const Expr& argument, Atomized atomized);

    Algebra& sql_;
    Module& module_;
    BudgetLog& budgets_;
    Allowance steps_;
    Allowance formula_steps_;
    std::vector<Parameter>& parameters_;
    Fitter fitter_;
    std::unordered_map<const Variable*, Binding> scope_;
    std::deque<Group> groups_;
    std::vector<Tuples*> hosts_;
    // What SQL could not give to a formula. Each expression around it would try again.
    std::unordered_set<const Expr*> out_of_reach_;
    const Expr* aggregated_in_place_ = nullptr;  // the use of a regrouped variable that an aggregate is over
    Refusal refusal_;
};

}  // namespace xq
