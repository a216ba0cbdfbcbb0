// What the header of a Protein Data Bank file says.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace xq::source {

// An empty string is a value that the file lacks.
struct PdbEntry {
    struct Journal {
        std::string title;
        std::vector<std::string> authors;
        std::string name;
        std::string volume;
        std::string page;
        std::string year;
        std::string pmid;
        std::string doi;
    };
    struct Chemical {
        std::string id;
        std::string name;
    };

    std::string markup() const;

    std::string id;
    std::string classification;
    std::string deposition_date;  // as 1997-12-13
    std::string title;
    std::vector<std::string> keywords;
    std::vector<std::string> techniques;
    std::vector<std::string> authors;
    Journal journal;
    std::vector<Chemical> chemicals;
};

// These throw SourceError. The first takes either format.
PdbEntry parse_pdb(std::string_view text);
PdbEntry parse_flat_pdb(std::string_view text);
PdbEntry parse_mmcif(std::string_view text);

// Whether the text ends as a whole file does, which shows a download that was cut off between two lines.
bool ends_like_flat_pdb(std::string_view text);

}  // namespace xq::source
