#include "source/kinds/entrez_term.h"

#include <fmt/format.h>

#include <array>

#include "source/text.h"
#include "xdm/ascii.h"

namespace xq::source {
namespace {

using Term = std::optional<std::string>;

enum class Indexed : std::uint8_t { author, author_or_editor, title, affiliation, year };

struct PubmedField {
    std::string_view path;
    Indexed as;
};

constexpr auto pubmed_fields = std::to_array<PubmedField>({
    {"record/PubmedArticle/MedlineCitation/Article/AuthorList/Author/LastName", Indexed::author},
    {"record/PubmedArticle/MedlineCitation/Article/AuthorList/Author/AffiliationInfo/Affiliation",
     Indexed::affiliation},
    {"record/PubmedArticle/MedlineCitation/InvestigatorList/Investigator/AffiliationInfo/Affiliation",
     Indexed::affiliation},
    {"record/PubmedArticle/MedlineCitation/Article/ArticleTitle", Indexed::title},
    {"record/PubmedArticle/MedlineCitation/Article/Journal/JournalIssue/PubDate/Year", Indexed::year},
    {"record/PubmedBookArticle/BookDocument/AuthorList/Author/LastName", Indexed::author},
    {"record/PubmedBookArticle/BookDocument/Book/AuthorList/Author/LastName", Indexed::author_or_editor},
    {"record/PubmedBookArticle/BookDocument/ArticleTitle", Indexed::title},
});

constexpr auto pubmed_id_paths = std::to_array<std::string_view>(
    {"record/PubmedArticle/MedlineCitation/PMID", "record/PubmedBookArticle/BookDocument/PMID"});
constexpr auto sequence_id_paths = std::to_array<std::string_view>(
    {"record/GBSeq/GBSeq_primary-accession", "record/GBSeq/GBSeq_accession-version"});

// PubMed does not index these, so a search for one finds nothing. Shorter words are left out anyway.
constexpr std::string_view stop_words =
    " ABOUT AGAIN ALL ALMOST ALSO ALTHOUGH ALWAYS AMONG AND ANOTHER ANY ARE BECAUSE BEEN BEFORE BEING BETWEEN"
    " BOTH BUT CAN COULD DID DOES DONE DUE DURING EACH EITHER ENOUGH ESPECIALLY ETC FOR FOUND FROM FURTHER"
    " HAD HAS HAVE HAVING HERE HOW HOWEVER INTO ITS ITSELF JUST MADE MAINLY MAKE MAY MIGHT MOST MOSTLY MUST"
    " NEARLY NEITHER NOR NOT OBTAINED OFTEN OUR OVERALL PERHAPS PMID QUITE RATHER REALLY REGARDING SEEM SEEN"
    " SEVERAL SHOULD SHOW SHOWED SHOWN SHOWS SIGNIFICANTLY SINCE SOME SUCH THAN THAT THE THEIR THEIRS THEM"
    " THEN THERE THEREFORE THESE THEY THIS THOSE THROUGH THUS UPON USE USED USING VARIOUS VERY WAS WERE WHAT"
    " WHEN WHICH WHILE WITH WITHIN WITHOUT WOULD ";

bool is_alphanumeric(std::string_view text) {
    return std::all_of(text.begin(), text.end(), is_ascii_alphanumeric);
}

bool is_indexed_word(const std::string& word) {
    return word.size() > 2 && is_alphanumeric(word) &&
           stop_words.find(" " + ascii_upper(word) + " ") == std::string_view::npos;
}

std::string join_terms(Search::Kind kind, const Values& terms) {
    if (terms.size() == 1)
        return terms[0];
    return fmt::format("({})", fmt::join(terms, kind == Search::Kind::all ? " AND " : " OR "));
}

// The syntax has no escapes, and the index no punctuation, so what would be syntax becomes a space.
Term name_term(std::string_view name, std::string_view tag) {
    const Values words = split(name, " \t\r\n\"[]()*:#&|\\");
    if (words.empty())
        return std::nullopt;
    if (words.size() == 1 && is_indexed_word(words[0]))
        return fmt::format("{}[{}]", words[0], tag);
    return fmt::format(R"("{}"[{}])", fmt::join(words, " "), tag);
}

Term words_term(Search::Test test, const std::string& value, std::string_view tag) {
    Values terms;
    for (const std::string& piece : whole_words(test, value)) {
        const Values words = split(piece, ".,;:!?()[]\"");
        if (words.size() == 1 && is_indexed_word(words[0]))
            terms.push_back(fmt::format("{}[{}]", words[0], tag));
    }
    return terms.empty() ? Term() : join_terms(Search::Kind::all, terms);
}

Term year_term(Search::Test test, const std::string& year) {
    if (year.size() != 4 || !is_digits(year) || year < "1000" || year > "3000")
        return std::nullopt;
    switch (test) {
    case Search::Test::at_least:
        return year + ":3000[PDAT]";
    case Search::Test::at_most:
        return "1000:" + year + "[PDAT]";
    default:
        return year + "[PDAT]";
    }
}

Term field_term(Indexed field, const Search& test, const std::string& value) {
    if (field == Indexed::year)
        return year_term(test.test, value);
    if (test.is_numeric)
        return std::nullopt;
    if (field == Indexed::title || field == Indexed::affiliation)
        return words_term(test.test, value, field == Indexed::title ? "TI" : "AD");
    Term author = test.test == Search::Test::equal ? name_term(value, "AU") : Term();
    if (!author || field == Indexed::author)
        return author;
    return join_terms(Search::Kind::any, {*author, name_term(value, "ED").value()});
}

}  // namespace

bool EntrezDatabase::is_id(std::string_view text) const {
    constexpr std::size_t longest_number = 18;
    if (is_digits(text))
        return text[0] != '0' && text.size() <= longest_number;
    const Values pieces = split(text, "._");
    return !is_pubmed() && !pieces.empty() && std::all_of(pieces.begin(), pieces.end(), is_alphanumeric) &&
           text.find_first_of(" \t\r\n") == std::string_view::npos;
}

std::span<const std::string_view> EntrezDatabase::id_paths() const {
    return is_pubmed() ? pubmed_id_paths : sequence_id_paths;
}

std::vector<SearchField> EntrezDatabase::fields() const {
    std::vector<SearchField> all;
    for (const std::string_view path : id_paths())
        all.push_back({std::string(path), true});
    for (const PubmedField& field : is_pubmed() ? pubmed_fields : std::span<const PubmedField>())
        all.push_back({std::string(field.path), true});
    return all;
}

Term EntrezDatabase::term_for_ids(const Values& ids) const {
    Values terms;
    for (const std::string& id : ids) {
        if (is_id(id))
            terms.push_back(id + (is_pubmed() ? "[PMID]" : is_digits(id) ? "[UID]" : "[ACCN]"));
    }
    return terms.empty() ? Term() : join_terms(Search::Kind::any, terms);
}

Term EntrezDatabase::term_for(const Search& search) const {
    const auto of_test = [&](const Search& test) -> Term {
        if (const std::optional<Values> ids = required_values(test, id_paths()))
            return term_for_ids(*ids);
        const auto* field = std::find_if(pubmed_fields.begin(), pubmed_fields.end(),
                                         [&](const PubmedField& one) { return one.path == test.path; });
        if (field == pubmed_fields.end())
            return std::nullopt;
        Values terms;
        for (const std::string& value : test.values) {
            const Term term = field_term(field->as, test, value);
            if (!term)
                return std::nullopt;
            terms.push_back(*term);
        }
        return join_terms(Search::Kind::any, terms);
    };
    return translate<std::string>(search, of_test, join_terms);
}

}  // namespace xq::source
