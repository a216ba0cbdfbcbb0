#include "source/kinds/entrez_client.h"

#include <fmt/format.h>

#include <charconv>

#include "source/reply.h"
#include "source/text.h"
#include "xdm/ascii.h"
#include "xdm/characters.h"

namespace xq::source {
namespace {

constexpr std::string_view public_entrez = "https://eutils.ncbi.nlm.nih.gov/entrez/eutils";
constexpr std::size_t most_listed_ids = 10'000;
constexpr std::size_t reachable_in_pubmed = 9'999;

SourceError reported(std::string_view text) {
    return {SourceError::Cause::reply, "the service reports an error: " + collapse_space(text)};
}

// The root element of a reply that holds no error.
Node checked_root(const HttpReply& reply, std::string_view name) {
    reply.require_success();
    const std::string_view start = trim_space(reply.body);
    if (start.starts_with("Error") || start.starts_with('{'))
        throw reported(start);
    Node root = nodes_at(read_reply(reply.body, reply.charset), "*").at(0);
    for (const std::string_view path : {"ERROR", "Error", "ErrorList/FieldNotFound"}) {
        if (const Values errors = texts_at(root, path); !errors.empty())
            throw reported((path.ends_with("Found") ? "unknown field " : "") + errors[0]);
    }
    if (root.name().local() != name) {
        if (ascii_upper(root.name().local()) == "ERROR")
            throw reported(root.string_value());
        throw SourceError(SourceError::Cause::reply,
                          fmt::format(R"(the reply is "{}", not "{}")", root.name().local(), name),
                          reply.body);
    }
    // An error in the middle of a download comes as text between the records.
    for (std::uint32_t index = root.tree().first_child(root.index()); index < root.tree().end(root.index());
         index = root.tree().end(index)) {
        if (const Node child = root.at(index);
            child.kind() == NodeKind::text && !is_all_space(child.string_value()))
            throw reported(child.string_value());
    }
    return root;
}

// All that efetch takes for this record, with its own id first.
Values ids_of_record(const Node& record) {
    Values ids;
    for (const std::string_view path : {"MedlineCitation/PMID", "BookDocument/PMID",
                                        "GBSeq_primary-accession", "GBSeq_accession-version"}) {
        for (std::string& id : texts_at(record, path))
            ids.push_back(std::move(id));
    }
    for (const std::string& other : texts_at(record, "GBSeq_other-seqids/GBSeqid")) {
        if (other.starts_with("gi|"))
            ids.push_back(other.substr(3));
    }
    return ids;
}

}  // namespace

EntrezClient::EntrezClient(const Definition& definition, std::size_t& calls_made)
    : database(definition.required("database")),
      definition_(definition),
      calls_made_(calls_made),
      http_(definition, definition.find("url").value_or(std::string(public_entrez)),
            definition.find("api_key") ? 10 : 3) {}

UrlParameters EntrezClient::search_parameters(const std::string& term, std::size_t start) const {
    return {{"term", term}, {"retstart", std::to_string(start)}, {"retmax", std::to_string(most_listed_ids)}};
}

UrlParameters EntrezClient::fetch_parameters(const Values& ids) const {
    UrlParameters parameters = {{"id", fmt::format("{}", fmt::join(ids, ","))}, {"retmode", "xml"}};
    if (!database.is_pubmed())
        parameters.emplace_back("rettype", database.name == "protein" ? "gp" : "gb");
    return parameters;
}

HttpRequest EntrezClient::request(std::string_view utility, UrlParameters parameters, bool with_key) const {
    constexpr std::ptrdiff_t most_ids_in_url = 199;
    constexpr std::size_t longest_query = 2000;
    const std::string& subject = parameters[0].second;
    const bool has_many_ids = std::count(subject.begin(), subject.end(), ',') >= most_ids_in_url;

    parameters.insert(parameters.begin(), {"db", database.name});
    parameters.emplace_back("tool", "xquery_wrapper");
    if (const std::optional<std::string> email = definition_.find("email"))
        parameters.emplace_back("email", *email);
    if (const std::optional<std::string> key = definition_.find("api_key"); key && with_key)
        parameters.emplace_back("api_key", *key);

    const std::string url = fmt::format("{}/{}.fcgi", http_.base_url, utility);
    const std::string form = encode_form(parameters);
    if (has_many_ids || form.size() > longest_query)
        return {url, "application/x-www-form-urlencoded", form};
    return {url + "?" + form};
}

HttpReply EntrezClient::ask(std::string_view utility, UrlParameters parameters) {
    ++calls_made_;
    return http_.send(request(utility, std::move(parameters), true));
}

std::string EntrezClient::describe_search(const std::string& term) const {
    return request("esearch", search_parameters(term, 0), false).describe() +
           ", then efetch for the ids found";
}

std::string EntrezClient::describe_fetch(const Values& ids) const {
    return request("efetch", fetch_parameters(ids), false).describe();
}

IdPage EntrezClient::search(const std::string& term, std::size_t start) {
    const HttpReply reply = ask("esearch", search_parameters(term, start));
    const Node result = checked_root(reply, "eSearchResult");
    IdPage page = {0, texts_at(result, "IdList/Id")};
    const Values count = texts_at(result, "Count");
    if (count.empty() ||
        std::from_chars(count[0].data(), count[0].data() + count[0].size(), page.total).ec != std::errc())
        throw SourceError(SourceError::Cause::reply, "the reply to the search has no count", reply.body);
    if (database.is_pubmed() && page.total > reachable_in_pubmed)
        throw SourceError(SourceError::Cause::size,
                          fmt::format("the search finds {} records, and PubMed gives only the first {}",
                                      page.total, reachable_in_pubmed),
                          "The search term is " + term, "Narrow the search, for instance by year.");
    return page;
}

IdBatches::Found EntrezClient::fetch(const Values& ids) {
    const HttpReply reply = ask("efetch", fetch_parameters(ids));
    // This status may mean only that none of the ids exists, which a search can confirm.
    if (const std::optional<std::string> term = database.term_for_ids(ids);
        reply.status == 400 && term && search(*term, 0).total == 0)
        return {};

    std::multimap<std::string, const std::string*> asked;
    for (const std::string& id : ids)
        asked.emplace(ascii_upper(id), &id);
    IdBatches::Found found;
    Records unclaimed;
    for (const Node& element :
         nodes_at(checked_root(reply, database.is_pubmed() ? "PubmedArticleSet" : "GBSet"), "*")) {
        const Values own_ids = ids_of_record(element);
        if (own_ids.empty())
            continue;
        // Two versions of a sequence are two records.
        const Record record = {own_ids[own_ids.size() > 1 ? 1 : 0], markup_of(element), {{"id", own_ids[0]}}};
        bool is_claimed = false;
        for (const std::string& own : own_ids) {
            for (auto [id, end] = asked.equal_range(ascii_upper(own)); id != end; ++id) {
                found.try_emplace(*id->second, Records{record});
                is_claimed = true;
            }
        }
        if (!is_claimed && !database.is_pubmed())
            unclaimed.push_back(record);
    }
    pair_up_the_rest(ids, unclaimed, found);
    return found;
}

// A sequence also answers to names that it does not show, such as an accession that it has replaced.
void EntrezClient::pair_up_the_rest(const Values& ids, const Records& unclaimed, IdBatches::Found& found) {
    if (unclaimed.empty())
        return;
    Values rest = ids;
    std::erase_if(rest, [&](const std::string& id) { return found.contains(id); });
    for (std::size_t index = 0; index < rest.size(); ++index) {
        if (rest.size() == unclaimed.size() || ids.size() == 1)
            found[rest[index]] = {unclaimed[index]};
        else
            found.merge(fetch({rest[index]}));
    }
}

}  // namespace xq::source
