#include "exec/slices.h"

#include <algorithm>

#include "xdm/host.h"

namespace xq {
namespace {

// The server's limit on a select list, which also holds the keys that only ORDER BY names.
constexpr std::size_t most_targets = 1664;
// Each may become a join, and the server's planner takes about a millisecond for each join of a large
// statement. Up to so many, that is less than finding the rows again would cost.
constexpr std::size_t most_subqueries = 16;
// Where there are more, each statement gets so few that a join takes a fifth of that time.
constexpr std::size_t subqueries_in_a_slice = 5;

class JoinedSlices final : public Cursor {
public:
    JoinedSlices(const Stream& stream, std::vector<std::unique_ptr<Cursor>> cursors)
        : slices_(stream.slices), cursors_(std::move(cursors)), cells_(stream.outputs.size()) {
        width_ = cells_.size();
    }

private:
    bool fetch() override {
        const Cell* first = cursors_[0]->next();
        auto next_cell = cells_.begin();
        for (std::size_t index = 0; index < cursors_.size(); ++index) {
            const Cell* row = index == 0 ? first : cursors_[index]->next();
            if (!row != !first || (row && !is_same_row(first + slices_[0].width, row + slices_[index].width)))
                rows_differ_between_statements();
            if (row)
                next_cell = std::copy_n(row, slices_[index].width, next_cell);
        }
        row_ = cells_.data();
        end_ = first ? row_ + width_ : row_;
        return first != nullptr;
    }

    bool is_same_row(const Cell* identity, const Cell* other) const {
        for (const SqlType* type : std::span(slices_[0].sql.text.results).subspan(slices_[0].width)) {
            if (identity->is_null != other->is_null ||
                (!identity->is_null && !type->identical(*identity, *other)))
                return false;
            ++identity;
            ++other;
        }
        return true;
    }

    const std::vector<StreamSlice>& slices_;
    std::vector<std::unique_ptr<Cursor>> cursors_;
    std::vector<Cell> cells_;
};

}  // namespace

std::vector<Scalars> slice_outputs(const Tuples& rows, const Scalars& outputs) {
    const std::size_t taken = rows.order.size() + rows.identity.size();
    // With an order that long, the server refuses the statement whatever is done here.
    const std::size_t room = taken < most_targets ? most_targets - taken : outputs.size();
    const bool has_too_many =
        std::ranges::count_if(outputs, &Scalar::has_subquery) > std::ptrdiff_t{most_subqueries};
    std::vector<Scalars> slices(1);
    std::size_t subqueries = 0;
    for (const Scalar* output : outputs) {
        if (slices.back().size() == room ||
            (has_too_many && output->has_subquery && subqueries == subqueries_in_a_slice)) {
            slices.emplace_back();
            subqueries = 0;
        }
        slices.back().push_back(output);
        subqueries += output->has_subquery ? 1 : 0;
    }
    return slices;
}

std::unique_ptr<Cursor> join_slices(const Stream& stream, std::vector<std::unique_ptr<Cursor>> cursors) {
    return std::make_unique<JoinedSlices>(stream, std::move(cursors));
}

void rows_differ_between_statements() {
    throw LimitExceeded("a relation gave different rows to two statements of one query",
                        "Its row security policy may be volatile; set \"xquery_wrapper.strategy\" to "
                        "\"in_memory\" to read it once.");
}

}  // namespace xq
