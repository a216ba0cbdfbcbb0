// Prepared statements and their cursors.
//
// SPI prepares them. They run in the executor without a portal, as the statements of a function in
// LANGUAGE sql do: a portal would be dropped by a COMMIT or ROLLBACK TO that the caller's cursor survives.
#pragma once

#include <memory>
#include <span>

#include "view/database.h"

#include "pg/session.h"

namespace xq::pg {

using SpoolDescriptions = std::span<EphemeralNamedRelationData>;

class PreparedStatement final : public Statement {
public:
    PreparedStatement(SqlText text, SpoolDescriptions spools, bool wants_workers = false);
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
    CachedPlan* plan_for(ParamListInfo parameters) const;
    CachedPlan* parallel_plan(const CachedPlan& serial, ParamListInfo parameters);
    void start(RunningStatement& statement, CachedPlan* plan, ParamListInfo parameters) const;
    void check_result_types(TupleDesc description) const;

    SqlText text_;
    SPIPlanPtr plan_ = nullptr;
    CachedPlanSource* source_ = nullptr;
    std::vector<EphemeralNamedRelationData> spools_;
    std::unique_ptr<PreparedStatement> with_workers_;  // made when it may pay
};

}  // namespace xq::pg
