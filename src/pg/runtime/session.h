// What the server holds for one run of a query: its snapshot, its relations, and its running statements.
//
// All of it belongs to the caller's resource owner and to one memory context. After finish() it is gone;
// after an error it is left to the abort, as for a function in LANGUAGE sql.
#pragma once

#include <list>
#include <vector>

#include "pg/compat.h"
#include "pg/runtime/memory.h"

namespace xq::pg {

// A statement in the executor.
struct RunningStatement {
    MemoryContext context = nullptr;
    CachedPlan* plan = nullptr;
    QueryDesc* query = nullptr;        // null once it has ended
    Tuplestorestate* store = nullptr;  // all its rows, if it has been run ahead
    std::size_t memory = 0;            // when it was last counted
    bool is_abandoned = false;         // its cursor is gone
};

class Session {
public:
    Session();

    // The one whose query is running.
    static Session& current();
    class Entered {
    public:
        explicit Entered(Session& session);
        Entered(const Entered&) = delete;
        Entered& operator=(const Entered&) = delete;
        ~Entered();

    private:
        Session* outer_;
    };

    // Until the end, so that not even this transaction can alter it under a cursor. Null if it is gone.
    Relation hold_relation(Oid oid);
    RunningStatement& add_statement();
    void end_statement(RunningStatement& statement);
    // Holds the statements and spools to max_memory. The largest goes free: work_mem bounds it, as it would
    // in SQL.
    void count_memory(RunningStatement& statement);
    Tuplestorestate* add_spool(const EphemeralNamedRelationMetadataData& description);
    void finish();

    // Runs an action of the executor: in the snapshot, and read-only even for a volatile function in a view.
    // Call it through call_server().
    template <class Action>
    void execute(Action action) {
        const bool was_read_only = XactReadOnly;
        XactReadOnly = true;
        PushActiveSnapshot(snapshot);
        action();
        PopActiveSnapshot();
        XactReadOnly = was_read_only;
    }

    MemoryContext context = nullptr;
    Snapshot snapshot = nullptr;
    QueryEnvironment* spools = nullptr;

private:
    void drop_abandoned();

    std::vector<Relation> relations_;
    std::list<RunningStatement> statements_;
    std::vector<Tuplestorestate*> stores_;
    std::size_t statements_memory_ = 0;
    std::size_t largest_memory_ = 0;
    ServerCharge charge_;
};

}  // namespace xq::pg
