#include "exec/spools.h"

#include <algorithm>

#include "algebra/rewriting.h"
#include "exec/slices.h"

namespace xq {
namespace {

// The scans of one relation.
struct KeylessScans {
    BaseView* view;
    Relation* first;
    Scalars conditions;  // that the rows of the first must pass
    bool are_several = false;
};

std::vector<KeylessScans> find_keyless_scans(Plan& plan) {
    std::vector<KeylessScans> found;
    const auto note_scans = [&](const Relation& join) {
        for (std::size_t place = 0; join.as<relation::Join>() && place < join.inputs.size(); ++place) {
            Relation* input = join.inputs[place];
            BaseView* view = input->as<relation::Scan>() ? input->range->view : nullptr;
            if (!view || !view->table.needs_numbering)
                continue;
            const relation::Join::Side& side = join.as<relation::Join>()->sides[place];
            if (const auto known = std::ranges::find(found, view, &KeylessScans::view); known != found.end())
                known->are_several |= known->first != input;
            else
                found.push_back({view, input, side.is_left ? side.on : join.conditions()});
        }
    };
    for (const Stream& stream : plan.streams) {
        Scalars computed = stream.outputs;
        computed.insert(computed.end(), stream.guards.begin(), stream.guards.end());
        for_each_relation(*stream.rows.sorted(plan.algebra, std::move(computed)), note_scans);
    }
    return found;
}

// Whether the scan is alone in the first statement, and no other statement joins that in. Its rows then come
// in their order, and can be numbered as they pass.
bool is_read_once(const Relation& scan, Plan& plan, Strategy strategy) {
    const Stream& root = plan.streams[0];
    if (!root.children.empty() && strategy != Strategy::host_variable)
        return false;
    // Its children may yet ask for any of the columns.
    Scalars outputs = root.outputs;
    for (const Column* column :
         root.children.empty() ? std::vector<const Column*>() : scan.range->view->read_columns())
        outputs.push_back(plan.algebra.column(*scan.range, *column));
    if (slice_outputs(root.rows, outputs).size() > 1)
        return false;
    const bool is_summary = root.rows.from.empty() && root.outputs.size() == 1 && root.outputs[0]->subquery();
    const Relation* top = is_summary ? root.outputs[0]->subquery() : root.rows.sorted(plan.algebra, {});
    const Relation* rows = top;
    while (rows->join().inputs.size() == 1 && rows->join().inputs[0]->is_selection())
        rows = rows->join().inputs[0];
    // A subquery may become a join, which loses the order; and no window can sort by another.
    return rows->join().inputs.size() == 1 && rows->join().inputs[0] == &scan &&
           (rows == top || rows->order.size() <= 1) && !any_subquery(rows->join().conditions()) &&
           (is_summary || !any_subquery(root.outputs)) && !any_subquery(rows->order);
}

Tuples narrowed(const KeylessScans& scans) {
    Tuples rows = {.from = {scans.first}};
    for (const Scalar* condition : scans.conditions) {
        if (condition->reads == Ranges{scans.first->range} && !condition->has_subquery &&
            !condition->may_fail)
            rows.require(condition);
    }
    return rows;
}

}  // namespace

SpoolNames add_spools(CompiledQuery& query, Plan& plan, std::span<const Fit> fits, bool runs_once) {
    SpoolNames names;
    if (std::none_of(query.views.begin(), query.views.end(),
                     [](const BaseView& view) { return view.table.needs_numbering; }))
        return names;
    for (const KeylessScans& scans : find_keyless_scans(plan)) {
        const bool is_only_reader = runs_once && scans.view->mentions == 1 && !scans.are_several;
        if (is_only_reader && is_read_once(*scans.first, plan, query.request.strategy))
            continue;
        const SpoolPlan& spool = is_only_reader ? query.add_spool(plan.algebra, narrowed(scans), fits)
                                                : query.shared_spool(*scans.view);
        plan.spools.push_back(&spool);
        names[scans.view] = spool.spool->name();
    }
    return names;
}

}  // namespace xq
