// The PDB's mmCIF format. Gemmi reads the syntax; values get the spelling that they have in flat files.
#include <gemmi/cif.hpp>

#include "source/kinds/pdb_entry.h"
#include "source/text.h"
#include "xdm/ascii.h"
#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq::source {
namespace {

namespace cif = gemmi::cif;

template <class Rule>
struct HeaderAction : cif::Action<Rule> {};

// Nearly all of a file is its atoms, which are counted and not kept.
template <>
struct HeaderAction<cif::rules::loop_value> {
    template <class Input>
    static void apply(const Input& input, cif::Document& document) {
        check_interrupts();
        cif::Loop& loop = document.items_->back().loop;
        if (loop.values.size() == loop.tags.size() && gemmi::starts_with(loop.tags[0], "_atom_site"))
            loop.values.clear();
        loop.values.push_back(input.string());
    }
};

template <>
struct HeaderAction<cif::rules::item_tag> {
    template <class Input>
    static void apply(const Input& input, cif::Document& document) {
        check_interrupts();
        cif::Action<cif::rules::item_tag>::apply(input, document);
    }
};

using CifRow = std::vector<std::string>;

// The first tag must be there; a value that is missing or unknown is empty.
std::vector<CifRow> cif_rows(cif::Block& block, const std::string& category, std::vector<std::string> tags) {
    for (std::size_t index = 1; index < tags.size(); ++index)
        tags[index].insert(0, "?");
    std::vector<CifRow> rows;
    for (const cif::Table::Row row : block.find(category + ".", tags)) {
        check_interrupts();
        CifRow& values = rows.emplace_back();
        for (std::size_t index = 0; index < tags.size(); ++index)
            values.push_back(row.has(index) ? collapse_space(cif::as_string(row[index])) : "");
    }
    return rows;
}

std::string cif_value(cif::Block& block, const std::string& category, const std::string& tag) {
    const std::vector<CifRow> rows = cif_rows(block, category, {tag});
    return rows.empty() ? "" : rows[0][0];
}

// "Phillips Jr., G.N." is G.N.PHILLIPS JR.
std::string flat_name(const std::string& name) {
    const std::vector<std::string> parts = split(name, ",");
    if (parts.size() != 2)
        return ascii_upper(name);
    return ascii_upper(parts[1] + (gemmi::ends_with(parts[1], ".") ? "" : " ") + parts[0]);
}

PdbEntry::Journal primary_citation(cif::Block& block) {
    PdbEntry::Journal journal;
    for (const CifRow& row : cif_rows(block, "_citation",
                                      {"id", "title", "journal_abbrev", "journal_volume", "page_first",
                                       "year", "pdbx_database_id_PubMed", "pdbx_database_id_DOI"})) {
        if (row[0] == "primary")
            journal = {ascii_upper(row[1]),
                       {},
                       ascii_upper(row[2]),
                       row[3],
                       row[4],
                       row[5],
                       is_digits(row[6]) ? row[6] : "",
                       ascii_upper(row[7])};
    }
    for (const CifRow& row : cif_rows(block, "_citation_author", {"citation_id", "name"})) {
        if (row[0] == "primary")
            journal.authors.push_back(flat_name(row[1]));
    }
    return journal;
}

// A flat file names all but water and the standard residues.
std::vector<PdbEntry::Chemical> unusual_components(cif::Block& block) {
    std::vector<PdbEntry::Chemical> chemicals;
    for (const CifRow& row : cif_rows(block, "_chem_comp", {"id", "name", "mon_nstd_flag"})) {
        if (row[0] != "HOH" && row[0] != "DOD" && ascii_upper(row[2]) != "Y")
            chemicals.push_back({row[0], ascii_upper(row[1])});
    }
    return chemicals;
}

PdbEntry entry_of(cif::Block& block) {
    PdbEntry entry;
    entry.id = cif_value(block, "_entry", "id");
    if (entry.id.empty())
        entry.id = block.name;
    entry.classification = ascii_upper(cif_value(block, "_struct_keywords", "pdbx_keywords"));
    entry.deposition_date = cif_value(block, "_pdbx_database_status", "recvd_initial_deposition_date");
    entry.title = ascii_upper(cif_value(block, "_struct", "title"));
    entry.keywords = split(ascii_upper(cif_value(block, "_struct_keywords", "text")), ",");
    for (const CifRow& row : cif_rows(block, "_exptl", {"method"}))
        entry.techniques.push_back(ascii_upper(row[0]));
    for (const CifRow& row : cif_rows(block, "_audit_author", {"name"}))
        entry.authors.push_back(flat_name(row[0]));
    entry.journal = primary_citation(block);
    entry.chemicals = unusual_components(block);
    return entry;
}

}  // namespace

PdbEntry parse_mmcif(std::string_view text) {
    try {
        cif::Document document;
        document.source = "mmCIF";
        tao::pegtl::memory_input<> input(text.data(), text.size(), document.source);
        tao::pegtl::parse<cif::rules::file, HeaderAction, cif::Errors>(input, document);
        cif::check_for_missing_values(document);
        if (document.blocks.empty())
            throw std::runtime_error("it has no data block");
        return entry_of(document.blocks[0]);
    } catch (const std::runtime_error& error) {
        throw SourceError(SourceError::Cause::bad_input,
                          "the mmCIF file is cut off or malformed: " + as_xml_text(error.what()));
    }
}

}  // namespace xq::source
