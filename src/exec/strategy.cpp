#include "exec/strategy.h"

#include <algorithm>
#include <set>

#include "algebra/properties.h"
#include "exec/spools.h"
#include "exec/statement_sql.h"
#include "xdm/host.h"

namespace xq {
namespace {

// In the planner's units: starting and ending the executor once.
constexpr double cost_of_a_run = 3;
// Work for each row becomes quadratic when an estimate is too low, so it must win clearly.
constexpr double distrust_of_loops = 2;

class Chooser {
public:
    Chooser(CompiledQuery& query, Plan& plan, std::span<const Fit> fits)
        : query_(query), plan_(plan), fits_(fits) {}

    void run(bool runs_once) {
        spools_ = add_spools(query_, plan_, fits_, runs_once);
        for (Stream& stream : plan_.streams)
            choose(stream);
        // Children first: they add to their ancestors' outputs.
        for (auto stream = plan_.streams.rbegin(); stream != plan_.streams.rend(); ++stream)
            prepare(*stream);
    }

private:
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
        Tuples rows;
        for (const Stream* level : chain) {
            if (level->is_merged)
                rows.require(plan_.algebra.all(level->guards));
            rows.join(level->rows);
        }
        return statement_sql(rows.sorted(plan_.algebra, stream.outputs),
                             {plan_.algebra, spools_, stream.is_unnested});
    }

    // For an estimate, an ancestor's value needs no place in its rows.
    static BoundSql bind_parameters(PrintedSql printed) {
        BoundSql sql = {std::move(printed.text), {}};
        for (const Scalar* input : printed.inputs) {
            const auto* parameter = input->as<scalar::Parameter>();
            sql.inputs.push_back(parameter ? BoundSql::Input(parameter->index) : CellRef{});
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

    bool is_single(const Stream& stream) const {
        check_stack();
        return has_one_row_at_most(*stream.rows.joined(plan_.algebra)) &&
               (!stream.parent || is_single(*stream.parent));
    }

    // The server can run a join of plain tables as the very loop that host variables would make. All that the
    // loop saves is to find the parent's rows again, which here costs less than starting its runs.
    static bool merging_must_win(const Stream& stream) {
        const auto is_plain = [](const Relation* input) {
            return input->range->view && input->range->view->table.is_local;
        };
        const Estimate& parent = stream.parent->estimate;
        return parent.cost <= parent.rows * cost_of_a_run &&
               std::ranges::all_of(stream.rows.from, is_plain) && !any_subquery(stream.rows.conditions) &&
               !any_subquery(stream.outputs) && !any_subquery(stream.rows.order);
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
            const auto* input = printed.inputs[index]->as<scalar::HostValue>();
            if (!input)
                continue;
            Stream* host = stream.parent;
            while (!host->rows.contains(input->value->range()))
                host = host->parent;
            stream.sql.inputs[index] = host->add_output(input->value);
        }
        stream.statement = query_.database.prepare(stream.sql.text);
    }

    CompiledQuery& query_;
    Plan& plan_;
    std::span<const Fit> fits_;
    SpoolNames spools_;
};

}  // namespace

void choose_statements(CompiledQuery& query, Plan& plan, std::span<const Fit> fits, bool runs_once) {
    Chooser(query, plan, fits).run(runs_once);
}

}  // namespace xq
