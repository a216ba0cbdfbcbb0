// A query from its text to its result: all that the server's entry points need of the engine.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/listed_statement.h"
#include "eval/reach.h"
#include "exec/compiled_query.h"
#include "xdm/item.h"
#include "xdm/serialize/escape.h"
#include "xdm/serialize/output_parameters.h"

namespace xq {

class Run;
class Tagger;
struct Template;

// What stays the same from one run to the next.
struct PreparedQuery {
    PreparedQuery(QueryRequest request, const Variables& variables, Database& database);

    // What it needs of a context document; null for all.
    const Projection* projection(ResultUse use);

    CompiledQuery compiled;
    std::shared_ptr<const Template> code;
    OutputParameters output;
    std::optional<std::string> outside_input;  // see find_outside_input()

private:
    // For each ResultUse, made at the first need: a query over tables has no context document.
    std::array<std::optional<std::unique_ptr<Projection>>, 2> projections_;
};

struct QueryInput {
    std::optional<Item> context_item;
    Variables variables;
    bool replace_invalid_characters = false;
    std::optional<std::int64_t> current_time;  // microseconds since 1970
};

// One run. Use it for one of its results only.
class Query {
public:
    Query(PreparedQuery& prepared, QueryInput input);
    ~Query();

    // These three are valid until the next call.
    std::string_view serialize();
    std::optional<std::string_view> next_row();
    std::optional<std::string_view> next_piece();  // under the output: options

    // Nodes come without their identity, and not always with their ancestors.
    std::optional<Item> next_item();
    std::optional<Item> only_item();  // an error for several
    // Refuses or replaces the characters that XML lacks.
    CharacterPolicy& characters();

    std::vector<ListedStatement> statements();
    std::vector<std::string> explain(bool run);

private:
    struct Items;

    template <class Mode>
    std::optional<std::string_view> tag(Mode mode);

    PreparedQuery& prepared_;
    std::unique_ptr<Run> run_;
    std::unique_ptr<Tagger> tagger_;
    std::unique_ptr<Items> items_;
    std::optional<std::string> piece_;
};

}  // namespace xq
