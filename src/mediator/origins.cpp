#include "mediator/origins.h"

#include <fmt/core.h>

#include "mediator/navigator.h"
#include "rewrite/print/query_printer.h"
#include "syntax/walk.h"

namespace xq::mediator {
namespace {

constexpr std::string_view origin_declarations = R"((: The local node that each global element stands for. :)
declare variable {origins} := {merge}(
  let $global := ({document}, {document}//*)
  let $local := {nodes}
  for $place in 1 to count($global)
  return {entry}(generate-id($global[$place]), $local[$place])
);

declare function {function}($items) {{
  $items ! (if (. instance of node()) then ({origins}(generate-id()), .)[1] else .)
}};

)";

class OriginPrinter final : public QueryPrinter {
public:
    OriginPrinter(const GlobalQuery& query, const LocalDocument& local)
        : QueryPrinter(query.module),
          query_(query),
          navigator_(local.name, local.ways, &local.outline, vocabulary_),
          document_(add_global(local.ways.children[0].node->step().name.local())) {
        own_declarations_ = fmt::format("declare variable {} := {};\n\n", document_.text(),
                                        navigator_.build(navigator_.document()).text());
        to_local_ = vocabulary_.new_function("in-local-shape");
        const Code origins = add_global("origins");
        own_declarations_ +=
            fmt::format(fmt::runtime(origin_declarations), fmt::arg("origins", origins.text()),
                        fmt::arg("merge", vocabulary_.builtin("map:merge")),
                        fmt::arg("entry", vocabulary_.builtin("map:entry")),
                        fmt::arg("document", document_.text()), fmt::arg("function", to_local_),
                        fmt::arg("nodes", indented(local_nodes(navigator_.document()).text())));
    }

private:
    // In the order of the global nodes that they stand for.
    Code local_nodes(const Instance& instance) {
        return Code::list(
            {navigator_.local_node(instance),
             navigator_.each_element(instance, [&](const Instance& holder, const GlobalNode& child) {
                 return navigator_.each(holder, child,
                                        [&](const Instance& found) { return local_nodes(found); });
             })});
    }

    std::optional<Code> substitute(const Expr& expr, Fate use) override {
        if (use == Fate::result && may_give_global_nodes(expr))
            return call(to_local_, {print(expr, Fate::nodes)});
        return query_.documents.contains(&expr) ? std::optional(document_) : std::nullopt;
    }

    // Of itself. The other expressions give atomic values or new nodes, or hand the use on to their parts.
    static bool may_give_global_nodes(const Expr& expr) {
        switch (expr.kind) {
        case ExprKind::call:
            return !calls(expr, {"count", "string", "data", "concat", "sum"});
        case ExprKind::variable:
        case ExprKind::context_item:
        case ExprKind::root:
        case ExprKind::step:
        case ExprKind::path:
        case ExprKind::filter:
        case ExprKind::node_union:
        case ExprKind::node_intersect:
        case ExprKind::node_except:
        case ExprKind::treat:
        case ExprKind::dynamic_call:
        case ExprKind::lookup:
            return true;
        default:
            return false;
        }
    }

    const GlobalQuery& query_;
    Navigator navigator_;
    Code document_;
    std::string to_local_;
};

}  // namespace

std::string query_with_origins(const GlobalQuery& query, const LocalDocument& local) {
    return OriginPrinter(query, local).print_query();
}

}  // namespace xq::mediator
