#include "engine/explain.h"

#include <fmt/core.h>

#include <array>

#include "catalog/scans.h"
#include "exec/island.h"
#include "exec/sealed/question.h"
#include "rewrite/search/source_scan.h"
#include "syntax/places.h"
#include "syntax/walk.h"
#include "translate/plan/operators.h"
#include "xdm/characters.h"

namespace xq {
namespace {

using Lines = std::vector<std::string>;

std::string_view strategy_name(Strategy strategy) {
    constexpr std::array<std::string_view, 4> names = {"auto", "decorrelated", "host_variable", "in_memory"};
    return names[static_cast<std::size_t>(strategy)];
}

void add_indented(Lines& lines, std::string_view text) {
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find('\n', start), text.size());
        lines.push_back("  " + std::string(text.substr(start, end - start)));
        start = end + 1;
    }
}

bool is_planned(const Expr& expr) {
    return any_expr(expr, [](const Expr& part) { return part.kind == ExprKind::planned; });
}

bool is_literal_list(const Expr& expr) {
    return !any_expr(expr, [](const Expr& part) {
        return part.kind != ExprKind::literal && part.kind != ExprKind::sequence;
    });
}

class Describer {
public:
    explicit Describer(Run& run) : run_(run), query_(run.query) {}

    Description describe(const std::optional<Totals>& totals) {
        for (const Body* body : reachable_bodies(query_.module)) {
            if (body != &query_.module.main && !is_planned(*body->expr))
                continue;
            tree_.push_back(body == &query_.module.main ? "View tree:"
                                                        : "View tree of " + describe_body(*body) + ":");
            visit(*body->expr, {});
        }

        Lines& lines = result_.lines;
        lines.push_back(fmt::format("Strategy: {}", strategy_name(query_.request.strategy)));
        lines.insert(lines.end(), tree_.begin(), tree_.end());
        lines.insert(lines.end(), statements_.begin(), statements_.end());
        if (!left_.empty())
            lines.emplace_back("Left to the evaluator:");
        lines.insert(lines.end(), left_.begin(), left_.end());
        const std::vector<std::string> exceeded = query_.budgets.lines();
        if (!exceeded.empty())
            lines.emplace_back("Planning gave up at:");
        for (const std::string& line : exceeded)
            add_indented(lines, line);
        if (totals)
            lines.push_back(fmt::format("Result: items={} bytes={} time={:.3f} ms", totals->items,
                                        totals->bytes, totals->milliseconds));
        return std::move(result_);
    }

private:
    struct Level {
        std::size_t depth = 1;
        std::optional<int> node;  // the statement for whose rows this part runs
        const Plan* plan = nullptr;

        Level deeper() const { return {depth + 1, node, plan}; }
    };

    std::string place(Location location) const { return line_and_column(query_.module, location); }
    std::string text(Location location) const { return excerpt(query_.module.text, location); }
    void show(const Level& level, const std::string& line) {
        tree_.push_back(std::string(2 * level.depth, ' ') + line);
    }

    std::string describe_body(const Body& body) {
        for (const auto& [view, document] : query_.links.views) {
            if (&body != &query_.module.globals[document->slot].value)
                continue;
            leave("all of " + view->description, query_.request.strategy == Strategy::in_memory
                                                     ? "the strategy is in_memory"
                                                     : "its nodes are needed with their identity");
            return view->description;
        }
        return place(body.expr->location);
    }

    void leave(const std::string& what, const std::string& reason) {
        const std::string line = fmt::format("  {}: {}", what, reason);
        if (std::find(left_.begin(), left_.end(), line) == left_.end())
            left_.push_back(line);
    }

    int add_statement(std::optional<int> parent, const std::string& title, const std::string& sql) {
        const int node = static_cast<int>(result_.statements.size()) + 1;
        result_.statements.push_back({node, parent, sql});
        statements_.push_back(fmt::format("Statement {}{}:", node, title));
        add_indented(statements_, sql);
        return node;
    }

    void visit_operands(const Expr& expr, const Level& level) {
        for (const Expr* operand : expr.operands)
            visit(*operand, level);
    }

    void visit(const Expr& expr, const Level& level) {
        check_stack();
        const auto* construction = std::get_if<Construction>(&expr.detail);
        if (expr.kind == ExprKind::planned) {
            visit_planned(expr, level);
        } else if (expr.kind == ExprKind::sequence) {
            visit_operands(expr, level);
        } else if (expr.kind == ExprKind::literal) {
            show(level, "value " + quote_value(collapse_space(expr.as<Atomic>().to_string())));
        } else if (expr.kind == ExprKind::conditional) {
            for (std::size_t index = 0; index < 3; ++index) {
                show(level, std::array{"if", "then", "else"}[index]);
                visit(expr[index], level.deeper());
            }
        } else if (expr.kind == ExprKind::document || (construction && construction->name)) {
            const char* kind = expr.kind == ExprKind::element     ? "element "
                               : expr.kind == ExprKind::attribute ? "attribute "
                                                                  : "node ";
            show(level, construction ? kind + construction->name.lexical() : "document");
            visit_operands(expr, level.deeper());
        } else {
            show(level, "compute " + text(expr.location));
            visit_computed(expr, level.deeper());
        }
    }

    // Shows only what feeds it from SQL, and a FLWOR's result.
    void visit_computed(const Expr& expr, const Level& level) {
        check_stack();
        for (const Expr* operand : expr.operands) {
            if (operand->kind == ExprKind::planned ||
                (expr.kind == ExprKind::flwor && operand == expr.operands.back()))
                visit(*operand, level);
            else
                visit_computed(*operand, level);
        }
    }

    void visit_planned(const Expr& expr, const Level& level) {
        if (const auto* island = operator_of<Island>(expr)) {
            preview_plan(*island, run_);
            for (const Plan& plan : island->plans)
                visit_plan(plan, level);
        } else if (const auto* rows = operator_of<EachRow>(expr)) {
            const int node = add_stream(rows->stream, level);
            show(level, fmt::format("FLWOR node {}", node));
            visit(expr[0], {level.depth + 1, node, level.plan});
        } else if (const auto* row = operator_of<RowNode>(expr)) {
            const std::string what =
                row->column ? row->column->description : "tuple of " + row->layout.view->table.description;
            show(level, (row->is_text_node ? "text of " : "") + what);
        } else if (const auto* stored = operator_of<StoredNode>(expr)) {
            show(level, rebuilt(*stored));
        } else if (const auto* documents = operator_of<StoredScan>(expr)) {
            const std::string what =
                fmt::format(R"({} collection "{}")", documents->document ? "a document of" : "all of",
                            documents->view.collection.name);
            show(level, what);
            leave(what, "the strategy is in_memory");
        } else if (operator_of<RowValue>(expr)) {
            show(level, "value " + text(expr.location));
        } else if (const auto* sealed = operator_of<SealedView>(expr)) {
            show(level, "all of " + sealed->view.description);
            leave("all of " + sealed->view.description, "it runs as its owner, or with settings of its own");
        } else if (const auto* question = operator_of<Question>(expr)) {
            // How the view answers is the owner's affair.
            show(level, fmt::format("ask {} for {}", question->view.description, text(expr.location)));
            for (const Expr* value : std::span(expr.operands).first(question->values))
                visit_computed(*value, level.deeper());
        } else if (operator_of<NamedDocument>(expr)) {
            show(level, "compute " + text(expr.location));
            leave("all of " + text(expr.location), "the name is not known before the query runs");
        } else if (const auto* source = operator_of<SourceScan>(expr)) {
            show(level, "tuples of " + source->view.table.description);
            add_calls(expr, *source);
            visit_computed(expr, level.deeper());
        } else if (const auto* scan = operator_of<Scan>(expr)) {
            show(level, "all of " + scan->view.table.description);
            add_document(scan->view);
        } else {
            visit_computed(expr, level);
        }
    }

    static std::string rebuilt(const StoredNode& node) {
        const StoredPath& path = *node.paths[0];
        const std::string name = path.kind == NodeKind::document
                                     ? "the document"
                                     : fmt::format(R"({} "{}")", kind_name(path.kind), path.name.local());
        return fmt::format(
            R"(rebuild {}{} from table "{}"{})", node.is_text_node ? "the text of " : "", name,
            path.table->parts[0],
            node.paths.size() > 1 ? fmt::format(", or one of {} other paths", node.paths.size() - 1) : "");
    }

    void visit_plan(const Plan& plan, const Level& level) {
        for (const SpoolPlan* spool : plan.spools)
            add_spool(*spool);
        for (const auto& [location, reason] : plan.refusals)
            leave(fmt::format("\"{}\" at {}", text(location), place(location)), reason);
        visit(*plan.expr, {level.depth, level.node, &plan});
    }

    void add_spool(const SpoolPlan& spool) {
        if (listed_.insert(&spool).second)
            add_statement(std::nullopt, fmt::format(", read once into {}", spool.spool->name()),
                          spool.sql.text.sql);
    }

    void add_document(BaseView& view) {
        if (!listed_.insert(&view).second)
            return;
        const DocumentPlan plan = query_.plan_document(view, view.read_columns());
        if (plan.spool)
            add_spool(*plan.spool);
        add_statement(std::nullopt, ", read into memory", plan.text.sql);
        leave("all of " + view.table.description, query_.request.strategy == Strategy::in_memory
                                                      ? "the strategy is in_memory"
                                                  : view.leaves_rows ? "a path leads out of a tuple"
                                                                     : "it is used as one node");
    }

    bool may_read_data(const Expr& expr) const {
        return any_expr(expr, [&](const Expr& part) {
            const Variable* variable = part.kind == ExprKind::variable ? &variable_of(part) : nullptr;
            const Expr* value =
                variable && variable->is_global ? query_.module.globals[variable->slot].value.expr : nullptr;
            return part.kind == ExprKind::planned || part.kind == ExprKind::dynamic_call ||
                   (part.kind == ExprKind::call && part.as<Callee>().declared) ||
                   (value && !is_literal_list(*value));
        });
    }

    // The calls themselves where the values are at hand, without asking any table or source.
    void add_calls(const Expr& expr, const SourceScan& scan) {
        SourceReader& reader = run_.sources.reader(scan.view);
        statements_.push_back(fmt::format("Search of {}:", scan.view.table.description));
        if (has_free_locals(expr) || reads_focus(expr) ||
            std::ranges::any_of(expr.operands,
                                [&](const Expr* operand) { return may_read_data(*operand); })) {
            Lines operands;
            for (const Expr* operand : expr.operands)
                operands.push_back(text(operand->location));
            add_indented(statements_, "with host variables: " + scan.pattern.sketch(operands).describe());
        } else {
            Frame frame(run_, scan.body);
            for (const std::string& call : reader.describe(scan.pattern.fill(expr, frame, {})))
                add_indented(statements_, call);
        }
        if (run_.counts)
            statements_.push_back(fmt::format("  -- calls={} in all", reader.calls_made));
    }

    int add_slice(const StreamSlice& slice, const std::string& title, const Level& level) {
        const int node = add_statement(level.node, title, slice.sql.text.sql);
        for (std::size_t index = 0; index < slice.sql.inputs.size(); ++index) {
            if (const auto* parameter = std::get_if<std::size_t>(&slice.sql.inputs[index]))
                statements_.push_back(fmt::format("  -- ${} is {}", index + 1,
                                                  text(level.plan->parameters[*parameter].expr->location)));
        }
        return node;
    }

    int add_stream(const Stream& stream, const Level& level) {
        std::string title;
        if (level.node && stream.is_merged)
            title = fmt::format(", decorrelated and merged with statement {}", *level.node);
        else if (level.node)
            title = fmt::format(", with host variables for each row of statement {}", *level.node);
        const int node = add_slice(stream.slices[0], title, level);
        for (const StreamSlice& slice : std::span(stream.slices).subspan(1))
            add_slice(slice, fmt::format(", further columns of statement {}", node), level);
        if (run_.counts) {
            const StreamCounts& counts = (*run_.counts)[&stream];
            statements_.push_back(fmt::format("  -- runs={} rows={} time={:.3f} ms", counts.runs, counts.rows,
                                              counts.milliseconds));
            if (counts.lookups > counts.runs)
                statements_.push_back(
                    fmt::format("  -- lookups={}: a run fetched the rows of many keys", counts.lookups));
        }
        return node;
    }

    Run& run_;
    CompiledQuery& query_;
    Description result_;
    Lines tree_;
    Lines statements_;
    Lines left_;
    std::set<const void*> listed_;
};

}  // namespace

Description describe_query(Run& run, const std::optional<Totals>& totals) {
    if (run.query.links.unknown && !totals)
        throw Error(*run.query.links.unknown);
    return Describer(run).describe(totals);
}

}  // namespace xq
