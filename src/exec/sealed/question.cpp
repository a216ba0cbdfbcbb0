#include "exec/sealed/question.h"

#include "exec/execution.h"
#include "syntax/walk.h"

namespace xq {
namespace {

// Nothing if one raises an error, or cannot pass: a QName is compared by the caller's prefixes.
std::optional<std::vector<Sequence>> compute_values(std::span<Expr* const> exprs, Frame& frame,
                                                    const Focus& focus) {
    const auto is_name = [](const Item& item) {
        return primitive_type(item.atomic().type()) == AtomicType::qname;
    };
    std::vector<Sequence> values;
    try {
        for (const Expr* expr : exprs) {
            const Sequence& value = values.emplace_back(evaluate(*expr, frame, focus));
            if (value.size() > budget::list_length.amount || std::any_of(value.begin(), value.end(), is_name))
                return std::nullopt;
        }
    } catch (const Error&) {
        frame.context.forget_prolog_failure();
        return std::nullopt;
    }
    return values;
}

bool builds_a_view(CompiledQuery& query) {
    const std::vector<Body*> bodies = reachable_bodies(query.module);
    return std::ranges::any_of(query.links.views, [&](const auto& view) {
        return std::ranges::count(bodies, &query.module.globals[view.second->slot].value) > 0;
    });
}

}  // namespace

Sequence Question::evaluate(const Expr& expr, Frame& frame, const Focus& focus) const {
    Execution& execution = Execution::of(frame);
    if (execution.questions.is_worth_asking(*this)) {
        std::optional<std::vector<Sequence>> arguments =
            compute_values(std::span(expr.operands).first(values), frame, focus);
        if (std::optional<Sequence> items =
                arguments ? execution.questions.ask(*this, *arguments) : std::nullopt)
            return std::move(*items);
    }
    if (expr.operands.size() > values + 1) {
        try {
            return xq::evaluate(expr[values], frame, focus);
        } catch (const Error&) {
            frame.context.forget_prolog_failure();
        }
    }
    return xq::evaluate(*expr.operands.back(), frame, focus);
}

CompiledQuery* Question::compiled(CompiledQuery& caller) const {
    if (!compiled_) {
        QueryRequest request = {.text = text_,
                                .strategy = caller.request.strategy,
                                .chain = caller.request.chain,
                                .opened = &view};
        auto query = std::make_unique<CompiledQuery>(std::move(request), Variables{}, caller.database);
        compiled_ = builds_a_view(*query) ? nullptr : std::move(query);
    }
    return compiled_->get();
}

}  // namespace xq
