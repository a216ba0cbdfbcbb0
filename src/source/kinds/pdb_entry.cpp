#include "source/kinds/pdb_entry.h"

#include "source/reply.h"
#include "source/text.h"
#include "xdm/ascii.h"
#include "xdm/characters.h"
#include "xdm/host.h"
#include "xdm/tree/tree_builder.h"

namespace xq::source {
namespace {

void add_field(TreeBuilder& builder, std::string_view name, const std::string& value) {
    if (value.empty())
        return;
    builder.start_element(QName(name));
    builder.add_text(as_xml_text(value));
    builder.end();
}

void add_fields(TreeBuilder& builder, std::string_view name, const std::vector<std::string>& values) {
    for (const std::string& value : values)
        add_field(builder, name, value);
}

void add_journal(TreeBuilder& builder, const PdbEntry::Journal& journal) {
    if (journal.title.empty() && journal.name.empty() && journal.authors.empty())
        return;
    builder.start_element(QName("journal"));
    add_field(builder, "title", journal.title);
    add_fields(builder, "author", journal.authors);
    add_field(builder, "name", journal.name);
    add_field(builder, "volume", journal.volume);
    add_field(builder, "page", journal.page);
    add_field(builder, "year", journal.year);
    add_field(builder, "pmid", journal.pmid);
    add_field(builder, "doi", journal.doi);
    builder.end();
}

bool starts_like_mmcif(std::string_view text) {
    for (text = trim_space(text); text.starts_with('#'); check_interrupts())
        text = trim_space(text.substr(std::min(text.find_first_of("\r\n"), text.size())));
    return ascii_upper(text.substr(0, 5)) == "DATA_";
}

}  // namespace

std::string PdbEntry::markup() const {
    TreeBuilder builder;
    builder.start_element(QName("entry"));
    add_field(builder, "idCode", id);
    add_field(builder, "classification", classification);
    add_field(builder, "depositionDate", deposition_date);
    add_field(builder, "title", title);
    add_fields(builder, "keyword", keywords);
    add_fields(builder, "technique", techniques);
    add_fields(builder, "author", authors);
    add_journal(builder, journal);
    for (const Chemical& chemical : chemicals) {
        builder.start_element(QName("chemical"));
        add_field(builder, "id", chemical.id);
        add_field(builder, "chemicalName", chemical.name);
        builder.end();
    }
    return markup_of(builder.finish());
}

PdbEntry parse_pdb(std::string_view text) {
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    text.remove_prefix(text.starts_with(byte_order_mark) ? byte_order_mark.size() : 0);
    return starts_like_mmcif(text) ? parse_mmcif(text) : parse_flat_pdb(text);
}

}  // namespace xq::source
