#include "pg/types/context_document.h"

#include <string>

#include "xdm/parse/xml_reader.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/settings.h"

namespace xq::pg {
namespace {

// The default of the argument, since NULL must give NULL.
constexpr std::string_view no_context = R"(<no-context xmlns="urn:xquery_wrapper"/>)";

// The last large document. It is known by the bytes of its datum, which for a stored one are just a pointer
// to its TOAST value. That number is not given out again while a transaction lasts.
struct LastDocument {
    std::string datum;
    Node whole;  // from the second time on
};

// Never destroyed, like all that outlives a query.
LastDocument& last_document() {
    static auto* const last = new LastDocument();
    return *last;
}

void forget_document() {
    last_document().whole = {};
    std::string().swap(last_document().datum);
}

std::optional<Node> parse(Datum xml, const Projection* projection) {
    std::optional<ScratchMemory> scratch;
    if (VARATT_IS_EXTERNAL(xml) || VARATT_IS_COMPRESSED(xml))
        scratch.emplace();
    const std::string_view bytes = varlena_bytes(xml);
    if (bytes == no_context)
        return std::nullopt;
    return needs_conversion(bytes) ? read_xml_document(to_utf8(bytes), XmlForm::any, projection)
                                   : read_xml_document(bytes, XmlForm::any, projection);
}

// Building the whole must not make a query fail that has room for a part.
bool is_worth_keeping(Datum xml) {
    constexpr std::size_t least_bytes = 16 << 10;
    constexpr std::size_t most_tree_bytes_per_byte = 24;
    if (VARATT_IS_EXTERNAL(xml) && !VARATT_IS_EXTERNAL_ONDISK(xml))
        return false;
    const std::size_t size = toast_raw_datum_size(xml);
    return size >= least_bytes && size <= max_memory() / most_tree_bytes_per_byte;
}

}  // namespace

std::optional<Node> read_context_document(Datum xml, const Projection* projection) {
    if (!is_worth_keeping(xml))
        return parse(xml, projection);
    LastDocument& last = last_document();
    const std::string_view datum(DatumGetPointer(xml), VARSIZE_ANY(xml));
    if (last.datum != datum) {
        forget_document();
        last.datum = datum;
        if (projection)
            return parse(xml, projection);
    }
    if (!last.whole)
        last.whole = parse(xml, nullptr).value_or(Node());
    return last.whole;
}

void watch_transactions() {
    RegisterXactCallback([](XactEvent /*event*/, void* /*argument*/) { forget_document(); }, nullptr);
}

}  // namespace xq::pg
