// Makes and owns scalars and relations, and simplifies them as far as their arguments alone allow.
#pragma once

#include <deque>
#include <string_view>
#include <unordered_set>

#include "algebra/relation.h"

namespace xq {

class Algebra {
public:
    explicit Algebra(Database& database) : database(database) {}

    const SqlType* type(SqlKind kind) const { return &database.builtin_type(kind); }
    const SqlType* type(std::string_view name) const { return &database.builtin_type(name); }

    // These two take them as they are.
    const Scalar* make(Scalar::Op op, const SqlType* type, Scalars arguments = {});
    Relation* make(Relation rows);

    Range* range(std::string name, BaseView* view = nullptr);
    Relation* scan(BaseView& view);
    Relation* join(std::vector<Relation*> inputs, Scalars conditions = {});
    Relation* select(Relation::Op op, Relation* join, std::string name, Order order = {});

    const Scalar* column(const Range& table, const Column& column);
    Scalars key(const Range& table);
    // These two have the relation compute one thing more, unless it does already. Once the relation is an
    // input, that must not change its properties: it may read nothing outside.
    const Scalar* output(Relation& selection, const Scalar* definition);
    const Scalar* union_output(Relation& branches, const Scalars& definitions);
    const Scalar* output_at(const Relation& rows, std::size_t index);

    const Scalar* exists(Relation* join);
    const Scalar* aggregate(Relation* join, const Scalar* computed, const Scalar* when_empty);

    const Scalar* literal(std::string_view text, const SqlType* type);  // from SQL's spelling of the value
    const Scalar* null(const SqlType* type) { return make(scalar::Constant{}, type); }
    const Scalar* not_a_number(const SqlType* type) { return make(scalar::Constant{"NaN", true}, type); }
    const Scalar* text(std::string_view text) { return literal(text, type(SqlKind::text)); }
    const Scalar* number(long value) { return literal(std::to_string(value), type(SqlKind::integer)); }
    const Scalar* truth(bool value) { return literal(value ? "true" : "false", type(SqlKind::boolean)); }

    // Of functions that are NULL only where an argument is, and raise no error.
    const Scalar* call(std::string_view name, const SqlType* type, Scalars arguments);
    const Scalar* own_call(std::string_view name, const SqlType* type, Scalars arguments);

    // Of one of the extension's that may fail; and the value, which fails unless the test holds.
    const Scalar* fallible_call(std::string_view name, const SqlType* type, Scalars arguments);
    const Scalar* provided(const Scalar* test, const Scalar* value);

    const Scalar* compare(const Scalar* left, scalar::Compare how, const Scalar* right);
    const Scalar* compare(const Scalar* left, Comparison op, const Scalar* right) {
        return compare(left, scalar::Compare{op}, right);
    }
    const Scalar* equal(const Scalar* left, const Scalar* right) {
        return compare(left, Comparison::eq, right);
    }
    const Scalar* same_or_both_null(const Scalar* left, const Scalar* right);
    const Scalar* cast(const Scalar* value, const SqlType* type);
    const Scalar* by_code_point(const Scalar* text);
    const Scalar* coalesce(const Scalar* value, const Scalar* otherwise);
    const Scalar* at_least_zero(const Scalar* number);
    const Scalar* choose(const Scalar* condition, const Scalar* then, const Scalar* otherwise = nullptr);

    const Scalar* all(const Scalars& conditions) { return connect(conditions, true); }
    const Scalar* any(const Scalars& conditions) { return connect(conditions, false); }
    const Scalar* negate(const Scalar* condition);
    const Scalar* is_true(const Scalar* condition);
    const Scalar* is_present(const Scalar* value);
    // A test that follows a weaker one, in a form whose share of rows the server does not try to estimate.
    const Scalar* recheck(const Scalar* condition) { return choose(condition, truth(true), truth(false)); }

    Database& database;
    bool is_for_shards = false;  // whose servers lack the extension

private:
    struct SameForm {
        std::size_t operator()(const Scalar& scalar) const;
        bool operator()(const Scalar& left, const Scalar& right) const;
    };

    const Scalar* connect(const Scalars& conditions, bool neutral);

    std::unordered_set<Scalar, SameForm, SameForm> scalars_;
    std::deque<Relation> relations_;
    std::deque<Range> ranges_;
};

}  // namespace xq
