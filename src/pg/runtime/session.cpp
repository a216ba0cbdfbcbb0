#include "pg/runtime/session.h"

#include <utility>

#include <algorithm>

#include "pg/runtime/guard.h"

namespace xq::pg {
namespace {

Session* current_session = nullptr;

void end_store(RunningStatement& statement) {
    if (Tuplestorestate* store = std::exchange(statement.store, nullptr))
        call_server([&] { tuplestore_end(store); });
}

}  // namespace

Session::Session() {
    call_server([&] {
        context = AllocSetContextCreate(CurrentMemoryContext, "xquery session", ALLOCSET_SMALL_SIZES);
        snapshot = RegisterSnapshot(ActiveSnapshotSet() ? GetActiveSnapshot() : GetTransactionSnapshot());
        MemoryContext outer = MemoryContextSwitchTo(context);
        spools = create_queryEnv();
        MemoryContextSwitchTo(outer);
    });
}

Session& Session::current() {
    return *current_session;
}

Session::Entered::Entered(Session& session) : outer_(std::exchange(current_session, &session)) {}

Session::Entered::~Entered() {
    current_session = outer_;
}

Relation Session::hold_relation(Oid oid) {
    Relation& relation = relations_.emplace_back();
    return relation = call_server([&] { return try_relation_open(oid, AccessShareLock); });
}

RunningStatement& Session::add_statement() {
    drop_abandoned();
    RunningStatement& statement = statements_.emplace_back();
    statement.context = call_server(
        [&] { return AllocSetContextCreate(context, "xquery statement", ALLOCSET_DEFAULT_SIZES); });
    return statement;
}

void Session::end_statement(RunningStatement& statement) {
    QueryDesc* query = std::exchange(statement.query, nullptr);
    if (!query)
        return;
    call_server([&] {
        ExecutorFinish(query);
        ExecutorEnd(query);
        FreeQueryDesc(query);
        ReleaseCachedPlan(statement.plan, CurrentResourceOwner);
    });
}

void Session::count_memory(RunningStatement& statement) {
    // A generic plan is its prepared statement's, and counts there.
    const bool owns_plan = statement.query && statement.plan->refcount == 1;
    const std::size_t held = MemoryContextMemAllocated(statement.context, true) +
                             (owns_plan ? MemoryContextMemAllocated(statement.plan->context, true) : 0);
    statements_memory_ += held - std::exchange(statement.memory, held);
    const std::size_t spooled = MemoryContextMemAllocated(context, false);
    largest_memory_ = std::max({largest_memory_, held, spooled});
    charge_.set(statements_memory_ + spooled - std::min(largest_memory_, statements_memory_ + spooled));
}

// A cursor's destructor cannot do this itself: it may run because the server is in error.
void Session::drop_abandoned() {
    for (auto statement = statements_.begin(); statement != statements_.end();) {
        if (!statement->is_abandoned) {
            ++statement;
            continue;
        }
        end_statement(*statement);
        end_store(*statement);
        MemoryContextDelete(statement->context);
        statements_memory_ -= statement->memory;
        statement = statements_.erase(statement);
    }
}

Tuplestorestate* Session::add_spool(const EphemeralNamedRelationMetadataData& description) {
    Tuplestorestate*& store = stores_.emplace_back();
    return store = call_server([&] {
               MemoryContext outer = MemoryContextSwitchTo(context);
               auto* relation =
                   static_cast<EphemeralNamedRelation>(palloc(sizeof(EphemeralNamedRelationData)));
               *relation = {description, tuplestore_begin_heap(false, false, work_mem)};
               register_ENR(spools, relation);
               MemoryContextSwitchTo(outer);
               return static_cast<Tuplestorestate*>(relation->reldata);
           });
}

void Session::finish() {
    for (RunningStatement& statement : statements_) {
        end_statement(statement);
        end_store(statement);
    }
    call_server([&] {
        for (Tuplestorestate* store : stores_)
            tuplestore_end(store);
        for (Relation relation : relations_) {
            if (relation)
                relation_close(relation, NoLock);
        }
        UnregisterSnapshot(snapshot);
        MemoryContextDelete(context);
    });
}

}  // namespace xq::pg
