// One call of a query, with all that it holds in the server.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "pg/runtime/memory.h"
#include "pg/runtime/query_cache.h"

namespace xq::pg {

// It may be destroyed at any time, even in an abort. Without an error, finish() must come first.
class QueryCall {
public:
    using Supplier = std::function<void(QueryInput&)>;  // of the context item and the variables

    struct Options {
        ResultUse use;
        bool is_pure;  // refuses a query that reads more than its arguments
    };

    // Of a function that takes (query, context, vars).
    explicit QueryCall(FunctionCallInfo call, Options options = {ResultUse::content, false});
    QueryCall(Oid function, const Supplier& supply);  // of the body of a function in LANGUAGE xquery
    QueryCall(const QueryCall&) = delete;
    QueryCall& operator=(const QueryCall&) = delete;
    virtual ~QueryCall() = default;

    const OutputParameters& output() const { return compiled_->prepared->output; }

    // Calls action(Query&).
    template <class Action>
    auto run(const Action& action) {
        const Charging charging(account_);
        const Session::Entered entered(session_);
        return action(*query_);
    }
    void finish();

private:
    // Calls complete(QueryInput&) once the query is compiled.
    template <class Complete>
    void start(std::string text, Oid function, const Supplier& supply, const Complete& complete);

    MemoryAccount account_;
    Session session_;
    std::shared_ptr<CachedQuery> compiled_;
    std::unique_ptr<xq::Query> query_;
};

}  // namespace xq::pg
