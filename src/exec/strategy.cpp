#include "exec/strategy.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "algebra/properties.h"
#include "algebra/rewriting.h"
#include "exec/lookups/keyed_statement.h"
#include "exec/slices.h"
#include "exec/spools.h"
#include "exec/statement_sql.h"
#include "xdm/host.h"

namespace xq {
namespace {

// Work for each row becomes quadratic when an estimate is too low, so it must win clearly.
constexpr double distrust_of_loops = 2;

// In the planner's units: planning a join, once for its estimate and once to run it. The server tries every
// order of the inputs, which where one key joins them all takes three times as long for each one more.
double cost_of_planning(std::size_t inputs) {
    constexpr std::size_t most_unnoticed = 4;  // well under a millisecond
    constexpr std::size_t most_searched = 12;  // the default of geqo_threshold
    return inputs <= most_unnoticed ? 0 : std::pow(3, std::min(inputs, most_searched));
}

// The streams whose rows the stream's statement joins, outermost first.
std::vector<Stream*> chain_of(Stream& stream) {
    std::vector<Stream*> chain = {&stream};
    while (chain.back()->is_merged)
        chain.push_back(chain.back()->parent);
    std::reverse(chain.begin(), chain.end());
    return chain;
}

// The server can run a join of plain tables as the very loop that host variables would make. All that the
// loop saves is to find the parent's rows again, which here costs less than starting its runs.
bool merging_must_win(const Stream& stream) {
    const auto is_plain = [](const Relation* input) {
        return input->range->view && input->range->view->table.is_local;
    };
    const Estimate& parent = stream.parent->estimate;
    return parent.cost <= parent.rows * cost_of_a_run && std::ranges::all_of(stream.rows.from, is_plain) &&
           !any_subquery(stream.rows.conditions) && !any_subquery(stream.outputs) &&
           !any_subquery(stream.rows.order);
}

// A group may have got further outputs since the relations above it were made, so all are asked.
bool has_fallible_scalar(const Relation& statement) {
    bool found = false;
    for_each_relation(statement, [&](const Relation& rows) {
        for_each_scalar(rows, [&](const Scalar* scalar) { found |= scalar->may_fail; });
    });
    return found;
}

// For an estimate, an ancestor's value needs no place in its rows.
BoundSql bind_parameters(PrintedSql printed) {
    BoundSql sql = {std::move(printed.text), {}};
    for (const Scalar* input : printed.inputs) {
        const auto* parameter = input->as<scalar::Parameter>();
        sql.inputs.push_back(parameter ? BoundSql::Input(parameter->index) : CellRef{});
    }
    return sql;
}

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
            prepare(*stream, runs_once);
    }

private:
    struct Candidate {
        bool is_merged;
        bool is_unnested;
        std::vector<BoundSql> slices;
    };

    Tuples statement_rows(Stream& stream) const {
        Tuples rows;
        for (const Stream* level : chain_of(stream)) {
            if (level->is_merged)
                rows.require(plan_.algebra.all(level->guards));
            rows.join(level->rows);
        }
        return rows;
    }

    PrintedSql print(const Stream& stream, const Tuples& rows, Scalars outputs, BudgetLog& budgets) const {
        return statement_sql(rows.sorted(plan_.algebra, std::move(outputs)),
                             {plan_.algebra, spools_, budgets, stream.is_unnested});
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

    // What merging costs apart from running. In a plan of many streams even small joins add up, since all are
    // open at once: each input holds over 100 kB. That is worth a loop of a few milliseconds.
    double cost_of_joining_ancestors(Stream& stream) const {
        constexpr std::size_t most_unnoticed_streams = 32;
        constexpr double cost_of_an_open_input = 2000;
        const std::size_t own = stream.rows.from.size();
        const std::size_t all = statement_rows(stream).from.size();
        const std::size_t open_inputs = plan_.streams.size() > most_unnoticed_streams ? all - own : 0;
        return cost_of_planning(all) - cost_of_planning(own) +
               static_cast<double>(open_inputs) * cost_of_an_open_input;
    }

    // The forms of the stream, merged or not, whose SQL differs.
    void add_candidates(Stream& stream, bool is_merged, std::vector<Candidate>& candidates) const {
        stream.is_merged = is_merged;
        const Tuples rows = statement_rows(stream);
        const auto sql_of = [](const BoundSql& slice) -> const std::string& { return slice.text.sql; };
        BudgetLog untold;  // only those of the chosen form count
        for (const bool is_unnested : {true, false}) {
            stream.is_unnested = is_unnested;
            Candidate candidate = {is_merged, is_unnested, {}};
            for (Scalars& outputs : slice_outputs(rows, stream.outputs))
                candidate.slices.push_back(bind_parameters(print(stream, rows, std::move(outputs), untold)));
            if (is_unnested ||
                !std::ranges::equal(candidate.slices, candidates.back().slices, {}, sql_of, sql_of))
                candidates.push_back(std::move(candidate));
        }
    }

    void choose_cheapest(Stream& stream) {
        // For a single parent row, joining the parent in again is only more work.
        const Stream* parent = stream.parent && !is_single(*stream.parent) ? stream.parent : nullptr;
        const double planning = parent ? cost_of_joining_ancestors(stream) : 0;
        const bool must_merge = parent && planning == 0 && merging_must_win(stream);
        if (must_merge && stream.children.empty())
            return;
        std::vector<Candidate> candidates;
        if (parent)
            add_candidates(stream, true, candidates);
        if (!must_merge)
            add_candidates(stream, false, candidates);
        if (candidates.size() == 1 && (stream.children.empty() || is_single(stream))) {
            stream.is_unnested = true;
            return;
        }

        // The loops come first where they may spare the planning of a large join.
        if (planning > 0)
            std::stable_partition(candidates.begin(), candidates.end(), std::not_fn(&Candidate::is_merged));
        std::optional<double> least;
        for (const auto& [is_merged, is_unnested, slices] : candidates) {
            if (is_merged && least && planning >= *least)
                continue;
            const Estimate estimate = estimate_of(slices);
            const double runs = !parent ? 1 : is_merged ? parent->runs : parent->runs * parent->estimate.rows;
            const bool loops = !is_unnested || (parent && !is_merged);
            const double cost = runs * (estimate.cost + cost_of_a_run) * (loops ? distrust_of_loops : 1) +
                                (is_merged ? planning : 0);
            if (least && cost >= *least)
                continue;
            least = cost;
            stream.is_merged = is_merged;
            stream.is_unnested = is_unnested;
            stream.estimate = estimate;
            stream.runs = runs;
        }
    }

    Estimate estimate_of(const std::vector<BoundSql>& slices) const {
        Estimate whole;
        for (const BoundSql& slice : slices) {
            const Estimate estimate = query_.database.estimate(slice.text, parameter_arguments(slice, fits_));
            whole = {.cost = whole.cost + estimate.cost, .rows = estimate.rows};
        }
        return whole;
    }

    void prepare(Stream& stream, bool runs_once) {
        for (Stream* ancestor : chain_of(stream)) {
            for (const Scalar* part : ancestor == &stream ? Scalars{} : ancestor->rows.identity)
                stream.matches.push_back(
                    {stream.add_output(part).cell, ancestor->add_output(part), part->type});
        }
        const Tuples rows = statement_rows(stream);
        std::vector<Scalars> slices = slice_outputs(rows, stream.outputs);
        for (Scalars& outputs : slices) {
            const std::size_t width = outputs.size();
            if (slices.size() > 1)
                outputs.insert(outputs.end(), rows.identity.begin(), rows.identity.end());
            const bool may_fail = has_fallible_scalar(*rows.sorted(plan_.algebra, outputs));
            plan_.may_fail |= may_fail;
            BoundSql sql = bind_hosts(stream, print(stream, rows, std::move(outputs), plan_.budgets));
            std::unique_ptr<Statement> statement = query_.database.prepare(sql.text);
            // A failure must show in the run that it belongs to.
            if (!runs_once && !may_fail && slices.size() == 1 && may_have_key(sql))
                statement =
                    std::make_unique<KeyedStatement>(std::move(statement), plan_, rows, stream.outputs);
            stream.slices.push_back({std::move(sql), std::move(statement), width});
        }
    }

    bool may_have_key(const BoundSql& sql) const {
        const auto is_parameter = [](const BoundSql::Input& input) {
            return std::holds_alternative<std::size_t>(input);
        };
        return query_.request.strategy != Strategy::host_variable && !sql.inputs.empty() &&
               std::ranges::all_of(sql.inputs, is_parameter);
    }

    static BoundSql bind_hosts(const Stream& stream, const PrintedSql& printed) {
        BoundSql sql = bind_parameters(printed);
        for (std::size_t index = 0; index < printed.inputs.size(); ++index) {
            const auto* input = printed.inputs[index]->as<scalar::HostValue>();
            if (!input)
                continue;
            Stream* host = stream.parent;
            while (host && !host->rows.contains(input->value->range()))
                host = host->parent;
            if (!host)
                throw std::logic_error("no ancestor of a statement has a value that it reads");
            sql.inputs[index] = host->add_output(input->value);
        }
        return sql;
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
