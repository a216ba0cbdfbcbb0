// Makes and owns the parts of relations.
//
// A condition is any boolean scalar, and NULL counts as false in it. Every name and operator is qualified,
// because the caller owns search_path.
#pragma once

#include <deque>
#include <map>
#include <string_view>
#include <tuple>

#include "algebra/relation.h"

namespace xq {

class Algebra {
public:
    explicit Algebra(Database& database) : database(database) {}

    const SqlType* type(SqlKind kind) const { return &database.builtin_type(kind); }

    Relation scan(BaseView& view);
    Source& wrap(Source::Kind kind, Relation input, std::string name);
    std::vector<SortKey> key_order(const Source& table);
    Scalars key(const Source& table);

    const Scalar* column(const Source& table, const Column& column);
    const Scalar* output(Source& source, const Scalar* computed);
    const Scalar* union_output(const Source& source, Scalars branches);
    const Scalar* row_number(const Source& numbered);
    const Scalar* exists(Relation rows);
    const Scalar* aggregate(Relation rows, const Scalar* call, const Scalar* when_empty);

    const Scalar* parameter(std::size_t index, const SqlType* type, bool is_array);
    const Scalar* literal(std::string_view text, const SqlType* type);  // from SQL's spelling of the value
    const Scalar* array_literal(const std::vector<std::string>& texts, const SqlType* type);
    const Scalar* text(std::string_view text) { return literal(text, type(SqlKind::text)); }
    const Scalar* number(long value) { return literal(std::to_string(value), type(SqlKind::integer)); }
    const Scalar* truth(bool value);
    const Scalar* name(std::string sql);  // keeps a name from the catalog out of the patterns

    // NULL when an argument is; never NULL; NULL at will.
    const Scalar* strict(const SqlType* type, std::string pattern, Scalars arguments,
                         Precedence precedence = Precedence::atom);
    const Scalar* total(const SqlType* type, std::string pattern, Scalars arguments,
                        Precedence precedence = Precedence::atom);
    const Scalar* partial(const SqlType* type, std::string pattern, Scalars arguments);

    const Scalar* infix(const SqlType* type, const Scalar* left, std::string_view op, const Scalar* right);
    const Scalar* compare(const Scalar* left, std::string_view op, const Scalar* right);
    const Scalar* compare_with(const Scalar* left, const std::string& qualified_equality,
                               const Scalar* right);
    const Scalar* same_or_both_null(const Scalar* left, const Scalar* right);
    const Scalar* cast(const Scalar* value, const SqlType* type);
    const Scalar* by_code_point(const Scalar* text);
    const Scalar* coalesce(const Scalar* value, const Scalar* otherwise);
    const Scalar* choose(const Scalar* condition, const Scalar* then, const Scalar* otherwise = nullptr);

    const Scalar* all(const Scalars& conditions);
    const Scalar* any(const Scalars& conditions);
    const Scalar* negate(const Scalar* condition);
    const Scalar* is_true(const Scalar* condition);
    const Scalar* is_present(const Scalar* value);

    Database& database;

private:
    using Identity =
        std::tuple<Scalar::Kind, const SqlType*, bool, std::string, Scalars, const Source*, const Column*>;

    const Scalar* intern(Scalar scalar);
    const Scalar* subquery(Scalar scalar, Relation rows);
    const Scalar* connect(const Scalars& conditions, bool neutral);

    std::deque<Scalar> scalars_;
    std::deque<Source> sources_;
    std::deque<Relation> relations_;
    std::map<Identity, const Scalar*> interned_;
};

}  // namespace xq
