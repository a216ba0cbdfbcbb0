// Prepared statements and their cursors.
//
// SPI prepares them. They run in the executor without a portal, as the statements of a function in
// LANGUAGE sql do: a portal would be dropped by a COMMIT or ROLLBACK TO that the caller's cursor survives.
#pragma once

#include <memory>
#include <span>

#include "catalog/database.h"

#include "pg/runtime/session.h"

namespace xq::pg {

using SpoolDescriptions = std::span<EphemeralNamedRelationData>;

class PreparedStatement final : public Statement {
public:
    PreparedStatement(SqlText text, SpoolDescriptions spools, int cursor_options = 0);
    PreparedStatement(const PreparedStatement&) = delete;
    PreparedStatement& operator=(const PreparedStatement&) = delete;
    ~PreparedStatement() override;

    std::unique_ptr<Cursor> open(std::span<const Argument> arguments) override;
    void run_into(std::span<const Argument> arguments, Tuplestorestate* store);
    Estimate estimate(std::span<const Argument> arguments);
    TupleDesc result_description() const { return source_->resultDesc; }

private:
    ParamListInfo make_parameters(std::span<const Argument> arguments) const;
    CachedPlan* cached_plan(ParamListInfo parameters, const Session& session) const;
    CachedPlan* plan_for(ParamListInfo parameters);
    void count_memory();
    bool starts_late(const CachedPlan& plan) const;
    CachedPlan* streaming_plan(const CachedPlan& usual, ParamListInfo parameters);
    CachedPlan* parallel_plan(ParamListInfo parameters);
    void start(RunningStatement& statement, CachedPlan* plan, ParamListInfo parameters) const;
    void check_result_types(TupleDesc description) const;

    SqlText text_;
    ServerCharge charge_;
    SPIPlanPtr plan_ = nullptr;
    CachedPlanSource* source_ = nullptr;
    std::vector<EphemeralNamedRelationData> spools_;
    // The same statement, planned otherwise. Each is made when it may pay.
    std::unique_ptr<PreparedStatement> with_fast_start_;
    std::unique_ptr<PreparedStatement> with_workers_;
};

}  // namespace xq::pg
