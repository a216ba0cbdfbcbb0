#include "pg/runtime/statement.h"

#include <charconv>

#include "pg/runtime/batch_cursor.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/plan_locality.h"
#include "pg/types/types.h"

namespace xq::pg {
namespace {

// How many times too costly the planner takes lookups in physical order to be, beside a sort that spills.
constexpr double overprice_of_lookups = 3;

Oid oid_of(const SqlText::Parameter& parameter) {
    const Type& type = server_type(*parameter.type);
    return parameter.is_array ? type.array_oid : type.oid;
}

// Long lists are mostly of integers, for which the server's input function is a long way round.
Datum parse_member(const Type& type, const std::string& text) {
    std::int64_t number = 0;
    const char* const end = text.data() + text.size();
    const std::from_chars_result read = std::from_chars(text.data(), end, number);
    const bool is_bigint = type.oid == INT8OID && read.ec == std::errc() && read.ptr == end;
    return is_bigint ? Int64GetDatum(number) : type.parse(text);
}

Datum make_array(const Type& type, const std::vector<std::string>& texts) {
    std::vector<Datum> members;
    members.reserve(texts.size());
    for (const std::string& text : texts)
        members.push_back(parse_member(type, text));
    return call_server([&] {
        return PointerGetDatum(construct_array(members.data(), static_cast<int>(members.size()), type.oid,
                                               type.length, type.by_value, type.alignment));
    });
}

PlannedStmt* planned_statement(const CachedPlan& plan) {
    return linitial_node(PlannedStmt, plan.stmt_list);
}

void release(CachedPlan* plan) {
    call_server([&] { ReleaseCachedPlan(plan, CurrentResourceOwner); });
}

void run_to_store(RunningStatement& statement, Tuplestorestate* store) {
    call_server([&] {
        MemoryContext outer = MemoryContextSwitchTo(statement.context);
        statement.query->dest = CreateDestReceiver(DestTuplestore);
        SetTuplestoreDestReceiverParams(statement.query->dest, store, statement.context, false, nullptr,
                                        nullptr);
        MemoryContextSwitchTo(outer);
        Session::current().execute([&] { ExecutorRun(statement.query, ForwardScanDirection, 0, true); });
    });
}

}  // namespace

PreparedStatement::PreparedStatement(SqlText text, SpoolDescriptions spools, int cursor_options)
    : text_(std::move(text)), spools_(spools.begin(), spools.end()) {
    const std::string sql = from_utf8(text_.sql);
    std::vector<Oid> types;
    types.reserve(text_.parameters.size());
    for (const SqlText::Parameter& parameter : text_.parameters)
        types.push_back(oid_of(parameter));
    // Only a statement that runs to its end in one go gets workers.
    const int options = text_.gives_one_row ? CURSOR_OPT_PARALLEL_OK
                        : text_.walks_index ? CURSOR_OPT_GENERIC_PLAN | CURSOR_OPT_FAST_PLAN
                                            : cursor_options;
    call_server([&] {
        SPI_connect();
        for (EphemeralNamedRelationData& spool : spools)
            SPI_register_relation(&spool);
        SPIPlanPtr plan =
            SPI_prepare_cursor(sql.c_str(), static_cast<int>(types.size()), types.data(), options);
        if (!plan || SPI_keepplan(plan) != 0)
            elog(ERROR, "could not prepare \"%s\": %s", sql.c_str(), SPI_result_code_string(SPI_result));
        plan_ = plan;
        source_ = static_cast<CachedPlanSource*>(linitial(SPI_plan_get_plan_sources(plan)));
        SPI_finish();
    });
}

PreparedStatement::~PreparedStatement() {
    SPI_freeplan(plan_);
}

// An unknown argument has no type, which tells the planner to assume a typical value.
ParamListInfo PreparedStatement::make_parameters(std::span<const Argument> arguments) const {
    ParamListInfo list = call_server([&] { return makeParamList(static_cast<int>(arguments.size())); });
    for (std::size_t index = 0; index < arguments.size(); ++index) {
        const SqlText::Parameter& declared = text_.parameters[index];
        ParamExternData& parameter = list->params[index];
        parameter = {0, false, PARAM_FLAG_CONST, oid_of(declared)};
        if (const Cell* cell = std::get_if<Cell>(&arguments[index])) {
            parameter.value = cell->datum;
            parameter.isnull = cell->is_null;
        } else if (const auto* texts = std::get_if<std::vector<std::string>>(&arguments[index])) {
            const Type& type = server_type(*declared.type);
            parameter.value = declared.is_array ? make_array(type, *texts) : type.parse(texts->front());
        } else {
            parameter.ptype = InvalidOid;
        }
    }
    return list;
}

Estimate PreparedStatement::estimate(std::span<const Argument> arguments) {
    const ScratchMemory scratch;
    ParamListInfo parameters = make_parameters(arguments);
    Session& session = Session::current();
    Estimate estimate;
    call_server([&] {
        session.execute([&] {
            auto* query = static_cast<::Query*>(copyObjectImpl(linitial(source_->query_list)));
            const PlannedStmt* plan =
                pg_plan_query(query, source_->query_string, source_->cursor_options, parameters);
            estimate = {plan->planTree->total_cost, plan->planTree->plan_rows};
        });
    });
    return estimate;
}

// Cells are read by the types that the planner expects, so a surprise would crash the server.
void PreparedStatement::check_result_types(TupleDesc description) const {
    bool is_expected = static_cast<std::size_t>(description->natts) == text_.results.size();
    for (int index = 0; is_expected && index < description->natts; ++index) {
        const Oid actual = TupleDescAttr(description, index)->atttypid;
        const Oid expected = server_type(*text_.results[index]).oid;
        is_expected = actual == expected || call_server([&] { return getBaseType(actual); }) == expected;
    }
    if (!is_expected)
        throw UsageError(ERRCODE_DATATYPE_MISMATCH,
                         "a generated statement has other result types than planned: " + text_.sql);
}

CachedPlan* PreparedStatement::cached_plan(ParamListInfo parameters, const Session& session) const {
    if (!text_.walks_index || (source_->is_valid && source_->gplan && source_->gplan->is_valid))
        return GetCachedPlan(source_, parameters, CurrentResourceOwner, session.spools);
    const int level = NewGUCNestLevel();
    for (const char* setting : {"enable_sort", "jit"})
        set_config_option(setting, "off", PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
    CachedPlan* plan = GetCachedPlan(source_, parameters, CurrentResourceOwner, session.spools);
    AtEOXact_GUC(true, level);
    return plan;
}

void PreparedStatement::count_memory() {
    const CachedPlan* generic = source_->gplan;
    charge_.set(MemoryContextMemAllocated(source_->context, true) +
                (generic ? MemoryContextMemAllocated(generic->context, true) : 0));
}

CachedPlan* PreparedStatement::plan_for(ParamListInfo parameters) {
    // The planner frees nothing, and for a large join takes a thousand times the room of its plan.
    const ScratchMemory scratch;
    Session& session = Session::current();
    CachedPlan* plan = nullptr;
    call_server([&] { session.execute([&] { plan = cached_plan(parameters, session); }); });
    count_memory();
    return plan;
}

// Whether the plan is costly, and does most of its work before its first row, as a sort does. Below ten
// times the cost of starting workers, planning it twice more cannot pay.
bool PreparedStatement::starts_late(const CachedPlan& plan) const {
    const ::Plan& top = *planned_statement(plan)->planTree;
    return !text_.gives_one_row && !text_.walks_index &&
           top.startup_cost >= std::max(top.total_cost / 2, 10 * parallel_setup_cost);
}

// A plan that takes its order from indexes, if that is quicker than the planner believes. Null otherwise.
CachedPlan* PreparedStatement::streaming_plan(const CachedPlan& usual, ParamListInfo parameters) {
    if (!with_fast_start_)
        with_fast_start_ = std::make_unique<PreparedStatement>(text_, spools_, CURSOR_OPT_FAST_PLAN);
    CachedPlan* plan = with_fast_start_->plan_for(parameters);
    const PlannedStmt& streaming = *planned_statement(*plan);
    if (streaming.planTree->total_cost <=
            overprice_of_lookups * planned_statement(usual)->planTree->total_cost &&
        call_server([&] { return reads_in_physical_order(streaming); }))
        return plan;
    release(plan);
    return nullptr;
}

// Null if the planner sees no use for workers.
CachedPlan* PreparedStatement::parallel_plan(ParamListInfo parameters) {
    if (max_parallel_workers_per_gather == 0)
        return nullptr;
    if (!with_workers_)
        with_workers_ = std::make_unique<PreparedStatement>(text_, spools_, CURSOR_OPT_PARALLEL_OK);
    CachedPlan* plan = with_workers_->plan_for(parameters);
    if (planned_statement(*plan)->parallelModeNeeded)
        return plan;
    release(plan);
    return nullptr;
}

void PreparedStatement::start(RunningStatement& statement, CachedPlan* plan, ParamListInfo parameters) const {
    Session& session = Session::current();
    statement.plan = plan;
    call_server([&] {
        session.execute([&] {
            QueryDesc* query =
                CreateQueryDesc(planned_statement(*plan), pstrdup(source_->query_string), session.snapshot,
                                InvalidSnapshot, None_Receiver, parameters, session.spools, 0);
            ExecutorStart(query, EXEC_FLAG_SKIP_TRIGGERS);
            statement.query = query;
        });
    });
    check_result_types(statement.query->tupDesc);
}

std::unique_ptr<Cursor> PreparedStatement::open(std::span<const Argument> arguments) {
    RunningStatement& statement = Session::current().add_statement();
    const InMemoryContext memory(statement.context);
    ParamListInfo parameters = make_parameters(arguments);
    CachedPlan* plan = plan_for(parameters);
    if (starts_late(*plan)) {
        CachedPlan* streaming = streaming_plan(*plan, parameters);
        if (CachedPlan* better = streaming ? streaming : parallel_plan(parameters))
            release(std::exchange(plan, better));
    }
    start(statement, plan, parameters);
    // Workers cannot wait while the caller has control, so all rows are stored first. The first row of a plan
    // that starts late comes only a little later for that.
    if (!text_.gives_one_row && planned_statement(*plan)->parallelModeNeeded) {
        statement.store = call_server([] { return tuplestore_begin_heap(false, false, work_mem); });
        run_to_store(statement, statement.store);
    }
    const double cost = planned_statement(*plan)->planTree->total_cost;
    auto cursor = std::make_unique<BatchCursor>(Session::current(), statement, text_.gives_one_row);
    cursor->cost = cost;
    return cursor;
}

void PreparedStatement::run_into(std::span<const Argument> arguments, Tuplestorestate* store) {
    RunningStatement& statement = Session::current().add_statement();
    const InMemoryContext memory(statement.context);
    ParamListInfo parameters = make_parameters(arguments);
    start(statement, plan_for(parameters), parameters);
    run_to_store(statement, store);
    Session::current().end_statement(statement);
    Session::current().count_memory(statement);
    statement.is_abandoned = true;
}

}  // namespace xq::pg
