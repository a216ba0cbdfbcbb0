// The order by clause.
#include <algorithm>
#include <vector>

#include "eval/clauses.h"

namespace xq {
namespace {

int compare_keys(const std::optional<Atomic>& left, const std::optional<Atomic>& right, bool empty_greatest,
                 const Collation& collation) {
    // NaN lies between the empty sequence and all other values, at whichever end.
    const auto rank = [](const std::optional<Atomic>& key) { return !key ? 0 : sorts_as_nan(*key) ? 1 : 2; };
    const int left_rank = rank(left);
    const int right_rank = rank(right);
    if (left_rank == right_rank)
        return left_rank == 2 ? sort_order(*left, *right, collation) : 0;
    if (left && right)
        sort_order(*left, *right, collation);  // raises the error if the other is no number
    return empty_greatest ? right_rank - left_rank : left_rank - right_rank;
}

class OrderStream final : public ClauseStream {
public:
    OrderStream(const Setting& setting, std::span<Expr* const> earlier_clauses) : ClauseStream(setting) {
        for (const Expr* clause : earlier_clauses) {
            if (clause->kind == ExprKind::group_clause)
                variables_.clear();
            variables_.insert(variables_.end(), clause->variables.begin(), clause->variables.end());
        }
    }

private:
    struct Column {
        const OrderOptions* options;
        const Collation* collation;
    };

    bool advance() override {
        if (given_ == 0) {
            collect();
            sort();
        }
        if (given_ == order_.size())
            return false;
        std::size_t saved = order_[given_++] * variables_.size();
        for (const Variable* variable : variables_)
            frame_[*variable] = std::move(values_[saved++]);
        return true;
    }

    void collect() {
        while (input_.next()) {
            for (const Expr* key : clause_.operands)
                keys_.push_back(evaluate_atomic((*key)[0], frame_, focus_, "sort key"));
            for (const Variable* variable : variables_)
                values_.push_back(frame_[*variable]);
            order_.push_back(order_.size());
        }
    }

    void sort() {
        std::vector<Column> columns;
        for (const Expr* key : clause_.operands) {
            const auto& options = key->as<OrderOptions>();
            columns.push_back({&options, &frame_.context.collation(key->location, options.collation)});
        }
        std::stable_sort(order_.begin(), order_.end(), [&](std::size_t left, std::size_t right) {
            check_interrupts();
            left *= columns.size();
            right *= columns.size();
            for (const auto& [options, collation] : columns) {
                const int order =
                    compare_keys(keys_[left++], keys_[right++], options->empty_greatest, *collation);
                if (order != 0)
                    return options->descending ? order > 0 : order < 0;
            }
            return false;
        });
        keys_ = std::vector<std::optional<Atomic>>();
    }

    std::vector<const Variable*> variables_;
    // Both hold the tuples one after another, in the order of their arrival.
    std::vector<std::optional<Atomic>> keys_;
    std::vector<Sequence> values_;
    std::vector<std::size_t> order_;
    std::size_t given_ = 0;
};

}  // namespace

std::unique_ptr<TupleStream> open_order_clause(const ClauseStream::Setting& setting,
                                               std::span<Expr* const> earlier_clauses) {
    return std::make_unique<OrderStream>(setting, earlier_clauses);
}

}  // namespace xq
