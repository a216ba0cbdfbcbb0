// PDB and mmCIF files. One that is accepted must give well-formed XML.
#include "fuzz/fuzzer.h"
#include "source/kinds/pdb_entry.h"
#include "source/text.h"
#include "xdm/parse/xml_reader.h"

void fuzz(std::string_view text) {
    std::string markup;
    try {
        markup = xq::source::parse_pdb(text).markup();
        xq::read_xml_document(markup);
    } catch (const xq::SourceError& error) {
        if (!is_server_text(error.what()))
            broken_promise("an error cannot be shown:", error.what());
    } catch (const xq::Error& error) {
        broken_promise("an entry is not well formed: " + error.message, markup);
    }
}
