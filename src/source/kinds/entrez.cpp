// The kind "entrez": PubMed, and GenBank's nucleotide and protein sequences.
#include <fmt/format.h>

#include "source/kinds/entrez_client.h"
#include "source/kinds/grammars.h"
#include "source/kinds/kinds.h"

namespace xq::source {
namespace {

class EntrezReader final : public Reader {
public:
    using Reader::Reader;

private:
    Calls plan(const Search& search) override;
    void add_calls(const Alternative& alternative, Calls& calls);
    std::unique_ptr<Call> searching(const std::string& term, Inputs inputs);
    std::unique_ptr<IdCall> fetching(const Values& ids, IdCall::Finish finish);

    EntrezClient client_{definition, calls_made};
    IdBatches batches_{*this, definition.count("page_size", 200),
                       [this](const Values& ids) { return client_.fetch(ids); }};
    std::map<std::string, std::shared_ptr<const IdPage>> pages_;
};

std::unique_ptr<Call> EntrezReader::searching(const std::string& term, Inputs inputs) {
    const auto list = [this, term](std::size_t start) {
        return once(pages_, fmt::format("{} {}", start, term), [&] { return client_.search(term, start); });
    };
    return std::make_unique<SearchCall>(batches_, list, std::move(inputs), client_.describe_search(term));
}

std::unique_ptr<IdCall> EntrezReader::fetching(const Values& ids, IdCall::Finish finish) {
    return std::make_unique<IdCall>(batches_, ids, std::move(finish),
                                    [this](const Values& batch) { return client_.describe_fetch(batch); });
}

Calls EntrezReader::plan(const Search& search) {
    Calls calls;
    for (const Alternative& alternative : alternatives(search, is_column_test))
        add_calls(alternative, calls);
    return calls;
}

void EntrezReader::add_calls(const Alternative& alternative, Calls& calls) {
    const EntrezDatabase& database = client_.database;
    const Search conditions = alternative.whole();
    const Values* column_ids = alternative.values_of("id");
    std::optional<Values> ids = column_ids ? *column_ids : required_values(conditions, database.id_paths());
    if (ids) {
        std::erase_if(*ids, [&](const std::string& id) { return !database.is_id(id); });
        if (ids->empty())
            return;
    }
    const auto add_search = [&](const std::string& term, const std::optional<std::string>& also,
                                Inputs inputs) {
        calls.push_back(searching(also ? fmt::format("({}) AND {}", term, *also) : term, std::move(inputs)));
    };

    if (const Values* terms = alternative.values_of("term")) {
        for (const std::string& term : *terms) {
            if (!column_ids)
                add_search(term, database.term_for(conditions), {{"term", term}});
            for (const std::string& id : column_ids ? *ids : Values())
                add_search(term, database.term_for_ids({id}), {{"term", term}, {"id", id}});
        }
    } else if (column_ids) {
        calls.push_back(fetching(*ids, [](const std::string& id, Records& records) {
            for (Record& record : records)
                record.inputs["id"] = id;
        }));
    } else if (ids) {
        calls.push_back(fetching(*ids, [](const std::string& /*id*/, Records& /*records*/) {}));
    } else if (const std::optional<std::string> term = database.term_for(conditions)) {
        add_search(*term, std::nullopt, {});
    } else {
        throw nothing_to_search_by({"id", "term"}, database.fields());
    }
}

void describe_entrez(const Definition& definition, SourceView& view) {
    const EntrezDatabase database(definition.required("database"));
    view.grammar = database.is_pubmed() ? pubmed_grammar() : sequence_grammar();
    view.fields = database.fields();
    view.takes_id_lists = true;
}

}  // namespace

Kind entrez_kind() {
    const std::vector<BuiltInTable::Input> inputs = {{"id"}, {"term"}};
    return {{{"pubmed", inputs, "database 'pubmed'"},
             {"nucleotide", inputs, "database 'nucleotide'"},
             {"protein", inputs, "database 'protein'"}},
            describe_entrez,
            make_reader<EntrezReader>};
}

}  // namespace xq::source
