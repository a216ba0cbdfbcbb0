// One call of a query, from its text to its result: all that the server's entry points need of the engine.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "plan/plan.h"
#include "xdm/item.h"

namespace xq {

class CompiledQuery;
class Run;
class Tagger;

struct QueryInput {
    std::string text;
    std::optional<Item> context_item;
    std::vector<std::pair<QName, Sequence>> variables;
    Strategy strategy = Strategy::automatic;
    bool replace_invalid_characters = false;
    std::optional<std::int64_t> current_time;  // microseconds since 1970
};

struct ListedStatement {
    int node = 0;
    std::optional<int> parent;
    std::string sql;
};

// Use it for one of its results only.
class Query {
public:
    Query(QueryInput input, Database& database);
    ~Query();

    // These two are valid until the next call.
    std::string_view serialize();
    std::optional<std::string_view> next_row();

    std::optional<std::string> value();
    bool exists();
    std::vector<ListedStatement> statements();
    std::vector<std::string> explain(bool run);

private:
    std::unique_ptr<CompiledQuery> compiled_;
    std::unique_ptr<Run> run_;
    std::unique_ptr<Tagger> tagger_;
};

}  // namespace xq
