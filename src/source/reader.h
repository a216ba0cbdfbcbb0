// What all kinds of source share: a search becomes calls, whose records become tuples, each once.
#pragma once

#include <map>
#include <memory>

#include "source/alternatives.h"
#include "source/options.h"
#include "source/text_template.h"

namespace xq::source {

struct Record {
    std::string key;  // tells it from the other records with these inputs; if empty, its markup does
    std::string markup;
    Inputs inputs = {};
};

using Records = std::vector<Record>;

// One way of asking the source. It asks nothing before its first record is wanted.
class Call {
public:
    virtual ~Call() = default;
    virtual std::optional<Record> next(const SourceReader::LookAhead& look_ahead) = 0;
    virtual std::string describe() const = 0;
    virtual void announce() {}  // its ids, for the request of an earlier call
};

using Calls = std::vector<std::unique_ptr<Call>>;

class Reader : public SourceReader {
public:
    explicit Reader(Definition definition) : definition(std::move(definition)) {}

    std::unique_ptr<SourceCursor> open(const Search& search, LookAhead look_ahead) final;
    void expect(const Search& search) final;
    std::vector<std::string> describe(const Search& search) final;

    // The value that `make` gave for an equal call, if replies are remembered.
    template <class Value, class Make>
    std::shared_ptr<const Value> once(std::map<std::string, std::shared_ptr<const Value>>& made,
                                      const std::string& call, const Make& make) {
        if (const auto known = made.find(call); known != made.end())
            return known->second;
        auto value = std::make_shared<const Value>(make());
        if (remembers)
            made[call] = value;
        return value;
    }

    const Definition definition;

protected:
    virtual Calls plan(const Search& search) = 0;

    static SourceError nothing_to_search_by(Values columns, const std::vector<SearchField>& fields = {});

private:
    class Cursor;

    std::map<std::string, std::uint64_t> positions_;
    std::uint64_t tuples_ = 0;
};

// Names the source, shortens the detail, and hides the API key.
SourceError presentable(SourceError error, const Definition& definition);

template <class Action>
auto with_source_named(const Definition& definition, const Action& action) {
    try {
        return action();
    } catch (SourceError& error) {
        throw presentable(std::move(error), definition);
    }
}

}  // namespace xq::source
