// Drops the outputs that the statement does not read.
//
//     select a from (select f as a, g as b from r)  =  select a from (select f as a from r)
//
// always; an error in g may be skipped. The statements of one query share their groups and unions, and each
// needs some of the outputs. An aggregate in g would otherwise be joined in for nothing.
#include <set>

#include "algebra/passes.h"
#include "algebra/rewriting.h"
#include "xdm/host.h"

namespace xq {
namespace {

// An output is read only above its relation or by later inputs, so those are searched first.
class ReadOutputs {
public:
    void search(const Relation& rows, const Range* read_through = nullptr) {
        check_stack();
        if (read_through && !rows.outputs.empty()) {
            Relation pruned = rows;
            prune(pruned, read_through);
            for_each_scalar(pruned, [&](const Scalar* scalar) { search(*scalar); });
        } else {
            for_each_scalar(rows, [&](const Scalar* scalar) { search(*scalar); });
        }
        for (auto input = rows.inputs.rbegin(); input != rows.inputs.rend(); ++input) {
            const bool is_prunable = rows.as<relation::Join>() && !(*input)->inputs.empty();
            search(**input, is_prunable                  ? (*input)->range
                            : rows.as<relation::Union>() ? read_through
                                                         : nullptr);
        }
        if (read_through && !rows.outputs.empty())
            readers_[rows.range] = read_through;
    }

    Relation* pruned(const Relation& rows, Algebra& algebra) const {
        const auto reader = readers_.find(rows.range);
        if (reader == readers_.end())
            return nullptr;
        Relation copy = rows;
        prune(copy, reader->second);
        return copy.outputs == rows.outputs ? nullptr : algebra.make(std::move(copy));
    }

    bool has_candidates() const { return !readers_.empty(); }

private:
    void search(const Scalar& scalar) {
        check_stack();
        if (const auto* output = scalar.as<scalar::Output>())
            read_.emplace(output->range, output->index);
        else if (const Relation* rows = scalar.subquery())
            search(*rows);
        for (const Scalar* argument : scalar.arguments)
            search(*argument);
    }

    void prune(Relation& rows, const Range* read_through) const {
        for (std::size_t index = 0; index < rows.outputs.size(); ++index) {
            if (!read_.contains({read_through, index}))
                rows.outputs[index] = nullptr;
        }
    }

    std::set<std::pair<const Range*, std::size_t>> read_;
    // By which range a relation's outputs are read: its own, or that of its union.
    std::map<const Range*, const Range*> readers_;
};

}  // namespace

Relation* prune_outputs(Relation* statement, const PassContext& context) {
    ReadOutputs outputs;
    outputs.search(*statement);
    if (!outputs.has_candidates())
        return statement;
    return rewrite_top_down(context.algebra, statement,
                            [&](const Relation& rows) { return outputs.pruned(rows, context.algebra); });
}

}  // namespace xq
