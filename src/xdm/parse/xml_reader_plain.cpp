#include "xdm/parse/xml_reader_plain.h"

#include <pugixml.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "xdm/characters.h"
#include "xdm/tree/tree_builder.h"

namespace xq {
namespace {

// pugixml cannot be cancelled, and its memory is not counted.
constexpr std::size_t longest_text = 1 << 20;
constexpr std::size_t deepest_element = 100;
constexpr std::size_t most_attributes = 32;

std::string_view without_declaration(std::string_view text) {
    for (const std::string_view declaration :
         {R"(<?xml version="1.0"?>)", R"(<?xml version="1.0" encoding="UTF-8"?>)",
          R"(<?xml version="1.0" encoding="utf-8"?>)", R"(<?xml version="1.0" standalone="yes"?>)"}) {
        if (text.starts_with(declaration))
            return text.substr(declaration.size());
    }
    return text;
}

// U+FFFE and U+FFFF start with 0xEF.
bool has_doubtful_bytes(std::string_view text) {
    using Bytes [[gnu::vector_size(16)]] = unsigned char;  // plain code where the processor has no vectors
    Bytes found = {};
    const auto test = [&](const Bytes& bytes) {
        found |= ((bytes < ' ') & (bytes != '\t') & (bytes != '\n') & (bytes != '\r')) | (bytes == 0xEF);
    };
    Bytes bytes;
    for (; text.size() >= sizeof bytes; text.remove_prefix(sizeof bytes)) {
        std::memcpy(&bytes, text.data(), sizeof bytes);
        test(bytes);
    }
    std::memset(&bytes, ' ', sizeof bytes);
    std::memcpy(&bytes, text.data(), text.size());
    test(bytes);
    return std::bit_cast<std::array<std::uint64_t, 2>>(found) != std::array<std::uint64_t, 2>{};
}

bool has_only_predefined_entities(std::string_view text) {
    constexpr std::array<std::string_view, 5> names = {"amp;", "lt;", "gt;", "quot;", "apos;"};
    for (std::size_t found = 0; (found = text.find('&')) != std::string_view::npos;) {
        text.remove_prefix(found + 1);
        if (std::ranges::none_of(names, [&](std::string_view name) { return text.starts_with(name); }))
            return false;
    }
    return true;
}

// Empty unless the name is plain.
std::string_view plain_name(const char* text) {
    constexpr std::size_t longest_name = 200;
    std::size_t length = 0;
    while (static_cast<signed char>(text[length]) > 0 && text[length] != ':')
        ++length;
    return text[length] == '\0' && length <= longest_name ? std::string_view(text, length) : "";
}

// The documents of a column share their names, so these are kept.
const QName& interned(std::string_view local) {
    static auto* const known = new std::array<QName, 1024>();
    std::size_t hash = 0;
    for (const char c : local)
        hash = hash * 31 + static_cast<unsigned char>(c);
    QName& name = (*known)[hash % known->size()];
    if (name.local() != local)
        name = QName(local);
    return name;
}

// Each of its functions tells whether what it has seen is plain.
class PlainCopier {
public:
    explicit PlainCopier(TreeBuilder& builder) : builder_(builder) {}

    // Without a projection of the parent, the element is only checked.
    bool copy_element(pugi::xml_node element, const Projection* parent, std::size_t depth) {
        const std::string_view name = plain_name(element.name());
        if (name.empty() || depth > deepest_element)
            return false;
        const Projection* own = !parent || parent->is_whole ? parent : parent->child(name);
        if (own)
            builder_.start_element(interned(name));
        if (!copy_attributes(element, own != nullptr))
            return false;
        for (pugi::xml_node child = element.first_child(); child; child = child.next_sibling()) {
            const pugi::xml_node_type type = child.type();
            if (type == pugi::node_pcdata) {
                if (own && own->is_whole)
                    builder_.add_text(child.value());
            } else if (type != pugi::node_element || !copy_element(child, own, depth + 1)) {
                return false;
            }
        }
        if (own)
            builder_.end();
        return true;
    }

private:
    bool copy_attributes(pugi::xml_node element, bool is_kept) {
        std::size_t count = 0;
        for (auto attribute = element.first_attribute(); attribute; attribute = attribute.next_attribute()) {
            const std::string_view name = plain_name(attribute.name());
            const bool is_repeated = count > 0 && element.attribute(attribute.name()) != attribute;
            if (name.empty() || name == "xmlns" || is_repeated || ++count > most_attributes ||
                std::strchr(attribute.value(), '<'))
                return false;
            if (is_kept)
                builder_.add_attribute(interned(name), attribute.value());
        }
        return true;
    }

    TreeBuilder& builder_;
};

}  // namespace

std::optional<Node> read_plain_document(std::string_view utf8, const Projection* projection) {
    const std::string_view text = trim_space(without_declaration(utf8));
    if (text.size() > longest_text || !text.starts_with('<') || !text.ends_with('>') ||
        has_doubtful_bytes(text) || !has_only_predefined_entities(text) ||
        text.find("]]>") != std::string_view::npos)
        return std::nullopt;

    // Every construct becomes a node, so that none passes unseen.
    constexpr unsigned options = pugi::parse_full | pugi::parse_ws_pcdata | pugi::parse_fragment;
    pugi::xml_document document;
    if (!document.load_buffer(text.data(), text.size(), options, pugi::encoding_utf8))
        return std::nullopt;
    const pugi::xml_node root = document.first_child();
    if (root.type() != pugi::node_element || root.next_sibling())
        return std::nullopt;

    static const Projection whole = {.is_whole = true};
    constexpr std::size_t bytes_per_node = 10;  // in dense data; spares a short text its reallocations
    const std::size_t expected = std::min<std::size_t>(text.size(), projection ? 300 : 4000);
    TreeBuilder builder;
    builder.reserve(expected / bytes_per_node + 2, expected / 2);
    builder.start_document();
    if (!PlainCopier(builder).copy_element(root, projection ? projection : &whole, 1))
        return std::nullopt;
    return builder.finish();
}

}  // namespace xq
