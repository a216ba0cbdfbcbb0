// The PDB's flat file format, whose fields stand in fixed columns.
#include <fmt/format.h>

#include <map>

#include "source/kinds/pdb_entry.h"
#include "source/text.h"
#include "xdm/ascii.h"
#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq::source {
namespace {

// Columns count characters, from 1. A line may end before any of them. Text that was pasted from a web page
// is padded with no-break spaces.
std::string columns(std::string_view line, std::size_t first, std::size_t last) {
    std::string text;
    for (std::size_t column = 1, position = 0; column <= last && position < line.size(); ++column) {
        const char32_t character = decode_utf8(line, position);
        if (column >= first)
            append_utf8(text, character == U'\u00A0' ? U' ' : character);
    }
    return collapse_space(text);
}

// A line that is broken after a hyphen continues its word.
void continue_text(std::string& text, const std::string& piece) {
    const bool breaks_word = text.ends_with('-') && !text.ends_with(" -");
    text += text.empty() || piece.empty() || breaks_word ? piece : " " + piece;
}

// 13-DEC-97. The archive began in 1971.
std::string iso_date(const std::string& date) {
    constexpr std::string_view months = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC";
    const std::vector<std::string> parts = split(date, "-");
    if (parts.size() != 3 || parts[1].size() != 3 || parts[2].size() != 2 || !is_digits(parts[0] + parts[2]))
        return date;
    const std::size_t month = months.find(ascii_upper(parts[1]));
    if (month == std::string_view::npos || month % 4 != 0)
        return date;
    return fmt::format("{}{}-{:02}-{:0>2}", parts[2] < "70" ? 20 : 19, parts[2], month / 4 + 1, parts[0]);
}

class FlatFile {
public:
    void read(std::string_view line) {
        const std::string record = columns(line, 1, 6);
        has_atoms_ |= record == "ATOM" || record == "HETATM";
        if (record == "HEADER")
            read_header(line);
        else if (record == "TITLE")
            continue_text(entry_.title, columns(line, 11, last_column(80)));
        else if (record == "KEYWDS" || record == "AUTHOR" || record == "EXPDTA")
            continue_text(lists_[record], columns(line, 11, last_column(79)));
        else if (record == "JRNL")
            read_journal(line);
        else if (record == "HETNAM")
            read_chemical(line);
    }

    PdbEntry finish() {
        if (entries_ == 0 && !has_atoms_ && entry_.title.empty())
            throw SourceError(SourceError::Cause::bad_input, "the text is neither a PDB nor an mmCIF file",
                              R"(It has no HEADER, TITLE or ATOM record, and does not start with "data_".)");
        if (entries_ > 1)
            throw SourceError(SourceError::Cause::bad_input,
                              fmt::format("the text holds {} entries, not one", entries_));
        entry_.keywords = split(lists_["KEYWDS"], ",");
        entry_.techniques = split(lists_["EXPDTA"], ";");
        entry_.authors = split(lists_["AUTHOR"], ",");
        entry_.journal.authors = split(lists_["AUTH"], ",");
        return std::move(entry_);
    }

private:
    // Files of the 1990s end each line with the id and a line number.
    std::size_t last_column(std::size_t usual) const { return has_line_numbers_ ? 72 : usual; }

    void read_header(std::string_view line) {
        ++entries_;
        entry_.classification = columns(line, 11, 50);
        entry_.deposition_date = iso_date(columns(line, 51, 59));
        entry_.id = columns(line, 63, 66);
        has_line_numbers_ = !entry_.id.empty() && columns(line, 73, 76) == entry_.id;
    }

    void read_journal(std::string_view line) {
        PdbEntry::Journal& journal = entry_.journal;
        const std::string kind = columns(line, 13, 16);
        const std::string text = columns(line, 20, last_column(79));
        if (kind == "AUTH")
            continue_text(lists_[kind], text);
        else if (kind == "TITL")
            continue_text(journal.title, text);
        else if (kind == "PMID")
            journal.pmid = text;
        else if (kind == "DOI")
            journal.doi += text;
        if (kind != "REF")
            return;
        if (journal.name.empty()) {
            journal.volume = columns(line, 52, 55);
            journal.page = columns(line, 57, 61);
            journal.year = columns(line, 63, 66);
        }
        continue_text(journal.name, columns(line, 20, 47));
    }

    void read_chemical(std::string_view line) {
        const std::string id = columns(line, 12, 14);
        const auto [place, is_new] = chemicals_.try_emplace(id, entry_.chemicals.size());
        if (is_new)
            entry_.chemicals.push_back({id, ""});
        continue_text(entry_.chemicals[place->second].name, columns(line, 16, 70));
    }

    PdbEntry entry_;
    std::map<std::string, std::string> lists_;  // joined, but not yet split
    std::map<std::string, std::size_t> chemicals_;
    std::size_t entries_ = 0;
    bool has_atoms_ = false;
    bool has_line_numbers_ = false;
};

}  // namespace

PdbEntry parse_flat_pdb(std::string_view text) {
    FlatFile file;
    for (std::size_t start = 0; start < text.size();) {
        check_interrupts();
        const std::size_t end = std::min(text.find_first_of("\r\n", start), text.size());
        file.read(text.substr(start, end - start));
        start = end + 1;
    }
    return file.finish();
}

bool ends_like_flat_pdb(std::string_view text) {
    return trim_space(text).ends_with("\nEND");
}

}  // namespace xq::source
