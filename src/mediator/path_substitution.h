// The printer behind substitute_paths().
#pragma once

#include <exception>
#include <functional>
#include <map>

#include "mediator/local_query.h"
#include "mediator/navigator.h"
#include "mediator/print/query_printer.h"

namespace xq::mediator {

struct NeedsGlobalNodes : std::exception {};

// A global node, or the text of one.
struct Found {
    Instance instance;
    bool is_text = false;
};
using Then = std::function<Code(const Found&)>;

class PathSubstitution final : public QueryPrinter {
public:
    PathSubstitution(const GlobalQuery& query, const LocalDocument& local, ResultShape shape)
        : QueryPrinter(query.module),
          query_(query),
          shape_(shape),
          navigator_(local.name, local.ways, &local.outline, vocabulary_) {}

private:
    // A "for" variable stands for one node, and a "let" variable for its path.
    struct Meaning {
        const Found* node = nullptr;
        const Expr* path = nullptr;
        const Found* focus = nullptr;
    };

    std::optional<Code> substitute(const Expr& expr, Use use) override;
    Code print_in_own_focus(const Expr& expr, Use use) override { return print_at(nullptr, expr, use); }
    Code print_at(const Found* focus, const Expr& expr, Use use);

    bool is_global(const Expr& expr) const;
    bool picks_by_position(const Expr& step) const;
    Code finish(const Found& found, Use use);
    Code substitute_flwor(const Expr& flwor, std::size_t index, Use use);
    Code substitute_for(const Expr& clause, const std::function<Code()>& rest, bool is_blocked);
    Code passing(const Found& found, std::span<Expr* const> predicates, const Then& then);

    // substitute_steps.cpp
    Code each(const Expr& path, const Then& then, std::string_view name = {});
    Code each_of_step(const Expr& step, const Then& then, std::string_view name);
    Code along(const Found& origin, Axis axis, const NodeTest& test, const Then& then, std::string_view name);
    Code below(const Found& origin, bool is_deep, const NodeTest& test, const Then& then,
               std::string_view name);

    const GlobalQuery& query_;
    ResultShape shape_;
    Navigator navigator_;
    std::map<const Variable*, Meaning> meanings_;
    const Found* focus_ = nullptr;
    std::size_t copies_ = 0;
};

}  // namespace xq::mediator
