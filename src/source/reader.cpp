#include "source/reader.h"

#include <fmt/format.h>

#include <set>

#include "source/text.h"
#include "source/transport/url.h"
#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq::source {
namespace {

void hide(std::string& text, const std::string& secret) {
    constexpr std::string_view mask = "***";
    for (std::size_t at = text.find(secret); at != std::string::npos;
         at = text.find(secret, at + mask.size()))
        text.replace(at, secret.size(), mask);
}

}  // namespace

class Reader::Cursor final : public SourceCursor {
public:
    Cursor(Reader& reader, Calls calls, LookAhead look_ahead)
        : reader_(reader), calls_(std::move(calls)), look_ahead_(std::move(look_ahead)) {}

    std::optional<SourceRow> next() override {
        while (current_ < calls_.size()) {
            check_interrupts();
            std::optional<Record> record =
                with_source_named(reader_.definition, [&] { return calls_[current_]->next(look_ahead_); });
            if (!record) {
                calls_[current_++].reset();
                equals_.clear();
                continue;
            }
            const bool may_recur = calls_.size() > 1 || !record->key.empty();
            const std::string identity = may_recur || reader_.remembers ? identity_of(*record) : "";
            if (!may_recur || given_.insert(identity).second)
                return row_of(std::move(*record), identity);
        }
        return std::nullopt;
    }

private:
    // Without keys, equal records are told apart within a call, and taken for the same in another.
    std::string identity_of(const Record& record) {
        std::string identity;
        for (const auto& [column, value] : record.inputs)
            identity += fmt::format("{}:{}{}:{}", column.size(), column, value.size(), value);
        if (!record.key.empty())
            return identity + "=" + record.key;
        identity += record.markup;
        return identity + std::to_string(equals_[identity]++);
    }

    SourceRow row_of(Record record, const std::string& identity) {
        SourceRow row = {{}, ++reader_.tuples_};
        if (reader_.remembers)
            row.position = reader_.positions_.try_emplace(identity, row.position).first->second;
        record.inputs[std::string(record_column)] = std::move(record.markup);
        for (const Definition::Column& column : reader_.definition.columns) {
            const auto value = record.inputs.find(column.name);
            row.values.push_back(value == record.inputs.end() ? std::nullopt
                                                              : std::optional(std::move(value->second)));
        }
        return row;
    }

    Reader& reader_;
    Calls calls_;
    LookAhead look_ahead_;
    std::size_t current_ = 0;
    std::set<std::string> given_;
    std::map<std::string, std::size_t> equals_;
};

std::unique_ptr<SourceCursor> Reader::open(const Search& search, LookAhead look_ahead) {
    Calls calls = with_source_named(definition, [&] { return plan(search); });
    for (std::size_t index = 1; index < calls.size(); ++index)
        calls[index]->announce();
    return std::make_unique<Cursor>(*this, std::move(calls), std::move(look_ahead));
}

void Reader::expect(const Search& search) {
    for (const std::unique_ptr<Call>& call : plan(search))
        call->announce();
}

std::vector<std::string> Reader::describe(const Search& search) {
    return with_source_named(definition, [&] {
        std::vector<std::string> lines;
        for (const std::unique_ptr<Call>& call : plan(search))
            lines.push_back(call->describe());
        return lines;
    });
}

SourceError Reader::nothing_to_search_by(Values columns, const std::vector<SearchField>& fields) {
    Values paths = std::move(columns);
    for (const SearchField& field : fields)
        paths.push_back(field.path);
    return {SourceError::Cause::nothing_to_search_by, "the query gives nothing to search by",
            fmt::format("It can be searched by: {}.", fmt::join(paths, ", ")),
            "Each branch of an OR needs such a condition. A part of a word cannot be searched for."};
}

SourceError presentable(SourceError error, const Definition& definition) {
    constexpr std::size_t longest_detail = 1000;
    const std::optional<std::string> key = definition.find("api_key");
    // The key goes first, so that the cut cannot leave a part of it.
    error.detail.resize(std::min(error.detail.size(), 2 * longest_detail + (key ? 3 * key->size() : 0)));
    for (std::string* text : {&error.message, &error.detail, &error.hint}) {
        if (key) {
            hide(*text, *key);
            hide(*text, url_encode(*key));
        }
        if (text->size() > longest_detail)
            text->replace(longest_detail, std::string::npos, "...");
        *text = as_xml_text(trim_space(*text));
    }
    error.message = fmt::format(R"(source "{}": {})", definition.name, error.message);
    return error;
}

}  // namespace xq::source
