// Conditions on Entrez records, as search terms that lose no match.
#pragma once

#include "source/alternatives.h"

namespace xq::source {

struct EntrezDatabase {
    explicit EntrezDatabase(std::string name) : name(std::move(name)) {}

    bool is_pubmed() const { return name == "pubmed"; }
    bool is_id(std::string_view text) const;  // in form, at least
    std::span<const std::string_view> id_paths() const;
    std::vector<SearchField> fields() const;

    std::optional<std::string> term_for(const Search& search) const;
    std::optional<std::string> term_for_ids(const Values& ids) const;

    std::string name;
};

}  // namespace xq::source
