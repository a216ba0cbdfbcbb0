// A statement that the evaluator may run again and again, and its forms that answer for many keys at once:
//
//     for each k of K: S(k)  =  select S(k).*, k from K as k, lateral S(k) order by k
//
// K is a list, or all the values of the column that the key is compared with. These forms meet rows that no
// run may have asked for, so S must raise no error, and its tables must give the same rows at each reading.
#pragma once

#include <map>
#include <optional>

#include "translate/plan/plan.h"

namespace xq {

// Whether values of the two types are equal just where their texts are.
bool are_spelled_alike(const SqlType& left, const SqlType& right, Database& database);

class KeyedStatement final : public Statement {
public:
    // The parameters of the plan that change from run to run. They all have the same value.
    using Key = std::vector<std::size_t>;

    struct ForManyKeys {
        BoundSql sql;
        std::unique_ptr<Statement> statement;
        Estimate estimate;        // of a list: for a handful of keys
        bool is_one_row = false;  // for each key; otherwise a key that the column lacks has none
    };

    KeyedStatement(std::unique_ptr<Statement> plain, Plan& plan, Tuples rows, Scalars outputs)
        : plain_(std::move(plain)), plan_(plan), rows_(std::move(rows)), outputs_(std::move(outputs)) {}

    std::unique_ptr<Cursor> open(std::span<const Argument> arguments) override {
        return plain_->open(arguments);
    }

    // These two are planned at the first need, and are null where there is no such form.
    const ForManyKeys* for_list(const Key& key, std::span<const Fit> fits);
    const ForManyKeys* for_column(const Key& key, std::span<const Fit> fits);
    // The list is one more parameter.
    std::vector<Fit> with_list(std::span<const Fit> fits, std::vector<std::string> list) const;

private:
    using Forms = std::map<Key, std::optional<ForManyKeys>>;

    Relation* for_one_key() const { return rows_.sorted(plan_.algebra, outputs_); }
    const SqlType* type_of(const Key& key) const;
    const Scalar* compared_column(const Key& key) const;
    ForManyKeys plan_over(Relation* keys, const Scalar* value, const Key& key,
                          std::span<const Fit> fits) const;

    std::unique_ptr<Statement> plain_;
    Plan& plan_;
    Tuples rows_;
    Scalars outputs_;
    Forms for_lists_;
    Forms for_columns_;
};

}  // namespace xq
