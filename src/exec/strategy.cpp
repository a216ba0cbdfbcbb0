#include "exec/strategy.h"

#include <algorithm>
#include <set>

#include "sql/printer.h"
#include "xdm/host.h"

namespace xq {
namespace {

// In the planner's units: starting and ending the executor once.
constexpr double cost_of_a_run = 3;
// Work for each row becomes quadratic when an estimate is too low, so it must win clearly.
constexpr double distrust_of_loops = 2;

// Finds the scans of relations without a key, and the relation that each is a source of.
struct KeylessScans {
    std::map<BaseView*, std::map<Source*, const Relation*>> found;
    std::set<const Scalar*> seen;

    void visit(const Relation& rows) {
        check_stack();
        for (Source* source : rows.sources) {
            if (source->view && source->view->table.needs_numbering)
                found[source->view][source] = &rows;
            visit(source->input);
            visit(source->outputs);
        }
        visit(rows.conditions);
        for (const SortKey& key : rows.order)
            visit({key.scalar});
    }

    void visit(const Scalars& scalars) {
        check_stack();
        for (const Scalar* scalar : scalars) {
            if (!seen.insert(scalar).second)
                continue;
            if (scalar->rows)
                visit(*scalar->rows);
            visit(scalar->arguments);
        }
    }
};

bool has_subquery(const Scalar* scalar) {
    check_stack();
    return is_subquery(*scalar) ||
           std::any_of(scalar->arguments.begin(), scalar->arguments.end(), has_subquery);
}

bool any_subquery(const Scalars& scalars) {
    return std::ranges::any_of(scalars, has_subquery);
}

bool sorts_by_subquery(const SortKey& key) {
    return has_subquery(key.scalar);
}

class Chooser {
public:
    Chooser(CompiledQuery& query, Plan& plan, std::span<const Fit> fits)
        : query_(query), plan_(plan), fits_(fits) {}

    void run(bool runs_once) {
        add_spools(runs_once);
        for (Stream& stream : plan_.streams)
            choose(stream);
        // Children first: they add to their ancestors' outputs.
        for (auto stream = plan_.streams.rbegin(); stream != plan_.streams.rend(); ++stream)
            prepare(*stream);
    }

private:
    void add_spools(bool runs_once) {
        KeylessScans scans;
        for (const Stream& stream : plan_.streams) {
            scans.visit(stream.rows);
            scans.visit(stream.guards);
            scans.visit(stream.outputs);
        }
        for (const auto& [view, places] : scans.found) {
            const auto [table, rows] = *places.begin();
            const bool is_only_reader = runs_once && view->mentions == 1 && places.size() == 1;
            if (is_only_reader && is_read_once(*table))
                continue;
            const SpoolPlan& spool = is_only_reader
                                         ? query_.add_spool(plan_.algebra, narrowed(*table, *rows), fits_)
                                         : query_.shared_spool(*view);
            plan_.spools.push_back(&spool);
            spools_[view] = spool.spool->name();
        }
    }

    // Whether the table is alone in the first statement, and no other statement joins that in. Its rows then
    // come in their order, and can be numbered as they pass.
    bool is_read_once(const Source& table) const {
        const Stream& root = plan_.streams[0];
        if (!root.children.empty() && query_.request.strategy != Strategy::host_variable)
            return false;
        const bool is_summary =
            root.rows.sources.empty() && root.outputs.size() == 1 && root.outputs[0]->rows;
        const Relation* top = is_summary ? root.outputs[0]->rows : &root.rows;
        const Relation* rows = top;
        while (rows->sources.size() == 1 && rows->sources[0] != &table)
            rows = &rows->sources[0]->input;
        // A subquery may become a join, which loses the order; and no window can sort by another.
        return rows->sources.size() == 1 && (rows == top || rows->order.size() <= 1) &&
               !any_subquery(rows->conditions) && (is_summary || !any_subquery(root.outputs)) &&
               std::none_of(rows->order.begin(), rows->order.end(), sorts_by_subquery);
    }

    Relation narrowed(Source& table, const Relation& rows) {
        Relation scan;
        scan.sources = {&table};
        for (const Scalar* condition : rows.conditions) {
            if (condition->reads == SourceSet{&table} && !has_subquery(condition))
                scan.require(condition);
        }
        return scan;
    }

    // The streams whose rows the stream's statement joins, outermost first.
    static std::vector<Stream*> chain_of(Stream& stream) {
        std::vector<Stream*> chain = {&stream};
        while (chain.back()->is_merged)
            chain.push_back(chain.back()->parent);
        std::reverse(chain.begin(), chain.end());
        return chain;
    }

    PrintedSql print(Stream& stream) {
        const std::vector<Stream*> chain = chain_of(stream);
        Relation rows;
        for (const Stream* level : chain) {
            if (level->is_merged)
                rows.require(plan_.algebra.all(level->guards));
            rows.join(level->rows);
        }
        PrintOptions options = {{}, stream.is_unnested, spools_};
        for (const Stream* host = chain[0]->parent; host; host = host->parent)
            options.hosts.join(host->rows);
        return print_sql(plan_.algebra, rows, stream.outputs, options);
    }

    // For an estimate, an ancestor's value needs no place in its rows.
    static BoundSql bind_parameters(PrintedSql printed) {
        BoundSql sql = {std::move(printed.text), {}};
        for (const Scalar* input : printed.inputs) {
            sql.inputs.push_back(input->kind == Scalar::Kind::parameter ? BoundSql::Input(input->parameter)
                                                                        : CellRef{});
        }
        return sql;
    }

    void choose(Stream& stream) {
        const bool decorrelates = query_.request.strategy != Strategy::host_variable;
        stream.is_merged = decorrelates && stream.parent;
        stream.is_unnested = decorrelates;
        if (query_.request.strategy == Strategy::automatic)
            choose_cheapest(stream);
    }

    static bool is_single(const Stream& stream) {
        check_stack();
        return has_one_row_at_most(stream.rows) && (!stream.parent || is_single(*stream.parent));
    }

    // The server can run a join of plain tables as the very loop that host variables would make. All that the
    // loop saves is to find the parent's rows again, which here costs less than starting its runs.
    static bool merging_must_win(const Stream& stream) {
        const auto is_plain = [](const Source* source) {
            return source->view && source->view->table.is_local;
        };
        const Estimate& parent = stream.parent->estimate;
        return parent.cost <= parent.rows * cost_of_a_run &&
               std::ranges::all_of(stream.rows.sources, is_plain) && !any_subquery(stream.rows.conditions) &&
               !any_subquery(stream.outputs) && std::ranges::none_of(stream.rows.order, sorts_by_subquery);
    }

    void choose_cheapest(Stream& stream) {
        struct Candidate {
            bool is_merged;
            bool is_unnested;
            BoundSql sql;
        };
        // For a single parent row, joining the parent in again is only more work.
        const bool may_merge = stream.parent && !is_single(*stream.parent);
        const bool must_merge = may_merge && merging_must_win(stream);
        if (must_merge && stream.children.empty())
            return;
        std::vector<Candidate> candidates;
        for (const bool is_merged : {true, false}) {
            for (const bool is_unnested : {true, false}) {
                if (is_merged ? !may_merge : must_merge)
                    continue;
                stream.is_merged = is_merged;
                stream.is_unnested = is_unnested;
                BoundSql sql = bind_parameters(print(stream));
                if (is_unnested || sql.text.sql != candidates.back().sql.text.sql)
                    candidates.push_back({is_merged, is_unnested, std::move(sql)});
            }
        }
        if (candidates.size() == 1 && (stream.children.empty() || is_single(stream)))
            return;

        std::optional<double> least;
        for (const auto& [is_merged, is_unnested, sql] : candidates) {
            const Estimate estimate = query_.database.estimate(sql.text, parameter_arguments(sql, fits_));
            const Stream* parent = may_merge ? stream.parent : nullptr;
            const double runs = !parent ? 1 : is_merged ? parent->runs : parent->runs * parent->estimate.rows;
            const bool loops = !is_unnested || (parent && !is_merged);
            const double cost = runs * (estimate.cost + cost_of_a_run) * (loops ? distrust_of_loops : 1);
            if (least && cost >= *least)
                continue;
            least = cost;
            stream.is_merged = is_merged;
            stream.is_unnested = is_unnested;
            stream.estimate = estimate;
            stream.runs = runs;
        }
    }

    void prepare(Stream& stream) {
        for (Stream* ancestor : chain_of(stream)) {
            for (const Scalar* part : ancestor == &stream ? Scalars{} : ancestor->rows.identity)
                stream.matches.push_back(
                    {stream.add_output(part).cell, ancestor->add_output(part), part->type});
        }
        const PrintedSql printed = print(stream);
        stream.sql = bind_parameters(printed);
        for (std::size_t index = 0; index < printed.inputs.size(); ++index) {
            const Scalar* input = printed.inputs[index];
            if (input->kind == Scalar::Kind::parameter)
                continue;
            Stream* host = stream.parent;
            while (!host->rows.contains(input->source))
                host = host->parent;
            stream.sql.inputs[index] = host->add_output(input);
        }
        stream.statement = query_.database.prepare(stream.sql.text);
    }

    CompiledQuery& query_;
    Plan& plan_;
    std::span<const Fit> fits_;
    std::map<const BaseView*, std::string> spools_;
};

}  // namespace

void choose_statements(CompiledQuery& query, Plan& plan, std::span<const Fit> fits, bool runs_once) {
    Chooser(query, plan, fits).run(runs_once);
}

}  // namespace xq
