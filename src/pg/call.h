// One call of an SQL function that takes (query, context, vars).
#pragma once

#include <memory>
#include <string>

#include "tagger/query.h"

#include "pg/errors.h"
#include "pg/memory.h"
#include "pg/server_database.h"

namespace xq::pg {

// It may be destroyed at any time, even in an abort. Without an error, finish() must come first.
class QueryCall {
public:
    explicit QueryCall(FunctionCallInfo call);

    // Calls action(Query&).
    template <class Action>
    auto run(const Action& action) {
        try {
            const Charging charging(account_);
            const Session::Entered entered(session_);
            return action(query_ ? *query_ : compile());
        } catch (Error& error) {
            add_place(error, text_);
            throw;
        }
    }
    void finish();

private:
    xq::Query& compile();

    FunctionCallInfo call_;
    std::string text_;
    MemoryAccount account_;
    Session session_;
    ServerDatabase database_;
    std::unique_ptr<xq::Query> query_;
};

}  // namespace xq::pg
