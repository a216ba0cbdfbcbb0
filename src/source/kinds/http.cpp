// The kind "http": any web service that answers a GET request with XML.
#include <fmt/format.h>

#include <set>

#include "source/configured.h"
#include "source/id_batches.h"
#include "source/transport/http_client.h"
#include "source/transport/url.h"
#include "xdm/characters.h"

namespace xq::source {
namespace {

// What a URL template may name besides the columns.
bool is_supplied(std::string_view name) {
    return name == "page" || name == "offset" || name == "limit" || name == "api_key";
}

struct WebPage {
    Records records;
    std::vector<Values> list_values;  // of each record
    std::optional<std::string> next_url;
};

class HttpReader final : public ConfiguredReader {
public:
    explicit HttpReader(Definition source);

private:
    class Paging;

    std::unique_ptr<Call> call_with(const CallInputs& inputs, const Choice& list) override;
    std::string url_for(Inputs values, std::size_t page, std::size_t offset, bool shows_key) const;
    WebPage fetch(const std::string& url);
    IdBatches::Found fetch_list(Inputs sent, const Values& ids);
    Inputs with_list(Inputs sent, const Values& ids) const;

    HttpClient client_{definition, definition.required("url")};
    UrlTemplate request_ = parse_url_template(definition.required("request"));
    bool counts_pages_ = false;
    std::map<std::string, std::shared_ptr<const WebPage>> pages_;
    std::map<Inputs, IdBatches> batches_;  // by the other inputs
};

class HttpReader::Paging final : public Call {
public:
    Paging(HttpReader& reader, CallInputs inputs) : reader_(reader), inputs_(std::move(inputs)) {}

    std::optional<Record> next(const LookAhead& /*look_ahead*/) override {
        while (!page_ || index_ == page_->records.size()) {
            if (!turn_page())
                return std::nullopt;
        }
        Record record = page_->records[index_++];
        record.inputs = inputs_.shown;
        return record;
    }
    std::string describe() const override { return "GET " + reader_.url_for(inputs_.sent, 0, 0, false); }

    const Values& last_list_values() const { return page_->list_values[index_ - 1]; }

private:
    // A short page is not taken for the last, since a service may give fewer records than were asked for.
    std::optional<std::string> next_url() const {
        if (page_ && reader_.definition.find("next"))
            return page_->next_url;
        if (page_ && (!reader_.counts_pages_ || page_->records.empty()))
            return std::nullopt;
        return reader_.url_for(inputs_.sent, urls_.size(), offset_, true);
    }

    bool turn_page() {
        const std::optional<std::string> url = next_url();
        if (!url)
            return false;
        const auto same_markup = [](const Record& one, const Record& other) {
            return one.markup == other.markup;
        };
        if (!urls_.insert(*url).second)
            throw SourceError(SourceError::Cause::reply,
                              "the link to the next page leads back to an earlier one");
        const auto page = reader_.once(reader_.pages_, *url, [&] { return reader_.fetch(*url); });
        if (page_ && !page->records.empty() && std::ranges::equal(page->records, page_->records, same_markup))
            throw SourceError(SourceError::Cause::reply, "the service gives the same page again", "",
                              R"(Check how option "request" asks for a page.)");
        page_ = page;
        index_ = 0;
        offset_ += page->records.size();
        return true;
    }

    HttpReader& reader_;
    CallInputs inputs_;
    std::shared_ptr<const WebPage> page_;
    std::set<std::string> urls_;
    std::size_t index_ = 0;
    std::size_t offset_ = 0;
};

HttpReader::HttpReader(Definition source) : ConfiguredReader(std::move(source)) {
    const auto is_column = [&](const std::string& name) {
        return std::ranges::any_of(inputs_, [&](const InputColumn& input) { return input.name == name; });
    };
    for (const std::string& name : request_.names()) {
        if (is_supplied(name) && !is_column(name))
            counts_pages_ |= name == "page" || name == "offset";
        else
            input_named(name, "request").is_required |= std::ranges::count(request_.path.names, name) > 0;
    }
    if (std::ranges::count(request_.path.names, "api_key") > 0 && !is_column("api_key") &&
        !definition.find("api_key"))
        throw SourceError(SourceError::Cause::definition,
                          R"(the request needs a user mapping with "api_key")");
}

std::string HttpReader::url_for(Inputs values, std::size_t page, std::size_t offset, bool shows_key) const {
    Inputs supplied = {{"page", std::to_string(definition.count("first_page", 1) + page)},
                       {"offset", std::to_string(offset)},
                       {"limit", std::to_string(definition.count("page_size", 100))}};
    if (const std::optional<std::string> key = definition.find("api_key"))
        supplied["api_key"] = shows_key ? *key : "hidden";
    for (const InputColumn& input : inputs_)
        supplied.erase(input.name);
    values.merge(supplied);
    return client_.base_url + request_.fill(values);
}

WebPage HttpReader::fetch(const std::string& url) {
    ++calls_made;
    const HttpReply reply = client_.send({url});
    if (reply.status == 204 || static_cast<std::size_t>(reply.status) == definition.count("empty_status", 0))
        return {};
    reply.require_success();
    const Node document = checked_reply(reply.body, reply.charset);
    WebPage page;
    for (const Node& element : record_nodes(document)) {
        page.records.push_back({"", markup_of(element)});
        Values& values = page.list_values.emplace_back();
        for (const Node& node : list_input_ ? list_input_->path->select(element) : std::vector<Node>())
            values.emplace_back(node.string_value());
    }
    if (const std::optional<std::string> path = definition.find("next")) {
        if (const Values links = texts_at(document, *path); !links.empty() && !is_all_space(links[0])) {
            const std::string link(trim_space(links[0]));
            page.next_url = resolve_url(reply.url, link).value_or(link);
        }
    }
    return page;
}

Inputs HttpReader::with_list(Inputs sent, const Values& ids) const {
    sent[list_input_->name] = fmt::format("{}", fmt::join(ids, *list_input_->separator));
    return sent;
}

IdBatches::Found HttpReader::fetch_list(Inputs sent, const Values& ids) {
    IdBatches::Found found;
    Paging paging(*this, {with_list(std::move(sent), ids), {}});
    while (const std::optional<Record> record = paging.next({})) {
        for (const std::string& id : without_repeats(paging.last_list_values()))
            found[id].push_back(*record);
    }
    return found;
}

std::unique_ptr<Call> HttpReader::call_with(const CallInputs& inputs, const Choice& list) {
    if (list.values.empty())
        return std::make_unique<Paging>(*this, inputs);
    const auto fetch = [this, sent = inputs.sent](const Values& ids) { return fetch_list(sent, ids); };
    IdBatches& batches =
        batches_.try_emplace(inputs.sent, *this, definition.count("page_size", 100), fetch).first->second;

    // A record that has several of the values is one tuple, unless its tuple shows the value.
    auto finish = [this, shown = inputs.shown, is_shown = list.is_shown, given = std::set<std::string>()](
                      const std::string& id, Records& records) mutable {
        std::erase_if(records, [&](const Record& record) { return given.contains(record.markup); });
        for (Record& record : records) {
            record.inputs = shown;
            if (is_shown)
                record.inputs[list_input_->name] = id;
            else
                given.insert(record.markup);
        }
    };
    return std::make_unique<IdCall>(batches, list.values, finish,
                                    [this, sent = inputs.sent](const Values& ids) {
                                        return "GET " + url_for(with_list(sent, ids), 0, 0, false);
                                    });
}

}  // namespace

Kind http_kind() {
    return {{}, describe_configured, make_reader<HttpReader>};
}

}  // namespace xq::source
