#include "algebra/passes.h"

#include "algebra/verifier.h"

namespace xq {

bool is_arrival_number(const Scalar& scalar, const SpoolNames& spools) {
    const BaseView* view = scalar.column() ? scalar.range()->view : nullptr;
    return view && view->table.needs_numbering && scalar.column() == view->table.key[0] &&
           !spools.contains(view);
}

std::span<const Pass> all_passes() {
    static constexpr Pass passes[] = {
#define XQ_PASS(name) {#name, name},
#include "algebra/pass_list.h"
#undef XQ_PASS
    };
    return passes;
}

Relation* run_passes(Relation* statement, const PassContext& context, std::span<const Pass> passes) {
    if (verifies_plans)
        verify(*statement, *statement, "translation");
    for (const Pass& pass : passes) {
        Relation* rewritten = pass.run(statement, context);
        if (verifies_plans && rewritten != statement)
            verify(*rewritten, *statement, pass.name);
        statement = rewritten;
    }
    return statement;
}

}  // namespace xq
