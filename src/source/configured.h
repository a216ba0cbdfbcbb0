// What the kinds that DDL alone configures have in common: input columns, and records cut out of replies.
#pragma once

#include "source/kinds/kinds.h"
#include "source/reply.h"

namespace xq::source {

// A column other than `record`.
struct InputColumn {
    explicit InputColumn(const Definition::Column& column);

    bool is_fed_by(const Search& test) const;  // a test on its path in the record

    std::string name;
    std::optional<ReplyPath> path;
    SearchField field;
    Search::Test match = Search::Test::equal;
    std::optional<std::string> default_value;
    std::optional<std::string> separator;
    bool is_required = false;
};

// The values for one call.
struct CallInputs {
    Inputs sent;
    Inputs shown;  // in the tuples: not those that were taken from a path
};

class ConfiguredReader : public Reader {
public:
    explicit ConfiguredReader(Definition source);

protected:
    // The values that a column takes from an alternative, one in each call.
    struct Choice {
        Values values;
        bool is_shown = true;
    };

    Calls plan(const Search& search) final;
    virtual std::unique_ptr<Call> call_with(const CallInputs& inputs, const Choice& list) = 0;

    InputColumn& input_named(const std::string& name, std::string_view option);
    Node checked_reply(std::string_view bytes, const std::string& charset = {}) const;
    std::vector<Node> record_nodes(const Node& reply) const;

    std::vector<InputColumn> inputs_;
    const InputColumn* list_input_ = nullptr;  // takes all its values in one call

private:
    Choice choose(const InputColumn& input, const Alternative& alternative) const;
    SourceError missing(const InputColumn& input) const;
};

void describe_configured(const Definition& definition, SourceView& view);

}  // namespace xq::source
