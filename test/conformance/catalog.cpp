#include "conformance/catalog.h"

#include <unicode/ucnv.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <cstdio>
#include <memory>

#include "xdm/error.h"
#include "xdm/parse/xml_reader.h"

namespace xq::qt3 {
namespace {

constexpr std::string_view file_scheme = "file://";

std::string declared_encoding(std::string_view xml) {
    if (xml.starts_with("\xFF\xFE") || xml.starts_with("\xFE\xFF"))
        return "UTF-16";
    const std::string_view declaration = xml.starts_with("<?xml") ? xml.substr(0, xml.find("?>")) : "";
    const std::size_t keyword = declaration.find("encoding");
    if (keyword == std::string_view::npos)
        return "UTF-8";
    const std::size_t quote = declaration.find_first_of("\"'", keyword);
    return std::string(
        declaration.substr(quote + 1, declaration.find(declaration[quote], quote + 1) - quote - 1));
}

struct Capability {
    std::string_view type;
    std::string_view values;  // between spaces
};

// What the product is meant to offer, built yet or not. Only a dependency outside it sets a case aside.
constexpr Capability capabilities[] = {
    {"spec", " XQ10+ XQ30+ XQ31+ XQ31 "},
    {"feature",
     " higherOrderFunctions moduleImport serialization infoset-dtd arbitraryPrecisionDecimal olson-timezone"
     " collection-stability non_empty_sequence_collection non_unicode_codepoint_collation"
     " simple-uca-fallback advanced-uca-fallback "},
    {"xml-version", " 1.0 1.0:5+ "},
    {"xsd-version", " 1.1 "},
    {"language", " en "},
    {"default-language", " en "},
    {"limits", " year_lt_0 "},
    {"unicode-normalization-form", " NFC NFD NFKC NFKD "},
};

// A dependency's value lists alternatives.
bool is_offered(std::string_view type, const std::string& alternatives) {
    const auto* capability = std::find_if(std::begin(capabilities), std::end(capabilities),
                                          [&](const Capability& known) { return known.type == type; });
    for (std::size_t start = 0; capability != std::end(capabilities) && start < alternatives.size();) {
        const std::size_t end = std::min(alternatives.find(' ', start), alternatives.size());
        if (capability->values.find(" " + alternatives.substr(start, end - start) + " ") != std::string::npos)
            return true;
        start = end + 1;
    }
    return false;
}

}  // namespace

std::optional<std::string> read_file(const std::string& path) {
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
    if (!file)
        return std::nullopt;
    std::string content;
    char buffer[1 << 16];
    while (const std::size_t size = std::fread(buffer, 1, sizeof buffer, file.get()))
        content.append(buffer, size);
    return content;
}

std::string to_utf8(std::string_view octets, std::string_view encoding) {
    const std::string name = encoding.empty() ? declared_encoding(octets) : std::string(encoding);
    UErrorCode status = U_ZERO_ERROR;
    const icu::LocalUConverterPointer converter(ucnv_open(name.c_str(), &status));
    ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
    std::string text;
    icu::UnicodeString(octets.data(), static_cast<int>(octets.size()), converter.getAlias(), status)
        .toUTF8String(text);
    if (U_FAILURE(status))
        throw Error("FOUT1190", "text is not in encoding " + name);
    return text.starts_with("\xEF\xBB\xBF") ? text.substr(3) : text;
}

Node read_document(const std::string& path, std::string_view uri) {
    const std::optional<std::string> xml = read_file(path);
    if (!xml)
        throw Error("FODC0002", "cannot read " + path);
    const std::string own_uri = uri.empty() ? std::string(file_scheme) + path : std::string(uri);
    TreeBuilder builder;
    builder.set_base_uri(own_uri);
    builder.set_document_uri(own_uri);
    builder.start_document();
    try {
        read_xml(to_utf8(*xml), builder, XmlForm::document);
    } catch (const Error& error) {
        throw Error("FODC0002", path + ": " + error.message);
    }
    return builder.finish();
}

std::vector<Node> children(const Node& parent, std::string_view name) {
    std::vector<Node> found;
    const Tree& tree = parent.tree();
    for (std::uint32_t index = tree.first_child(parent.index()); index < tree.end(parent.index());
         index = tree.end(index)) {
        if (tree.kind(index) == NodeKind::element && (name.empty() || tree.name(index).local() == name))
            found.push_back(parent.at(index));
    }
    return found;
}

std::optional<Node> child(const Node& parent, std::string_view name) {
    const std::vector<Node> found = children(parent, name);
    return found.empty() ? std::nullopt : std::optional(found.front());
}

std::string attribute(const Node& element, std::string_view name) {
    const std::optional<Node> found = element.attribute("", name);
    return std::string(found ? found->string_value() : "");
}

std::string file_of(const Node& element) {
    const std::string_view holder = element.tree().base_uri().substr(file_scheme.size());
    return std::string(holder.substr(0, holder.rfind('/') + 1)) + attribute(element, "file");
}

std::string text_of(const Node& element) {
    if (attribute(element, "file").empty())
        return std::string(element.string_value());
    return to_utf8(read_file(file_of(element)).value());
}

bool meets_dependencies(const Node& element) {
    const std::vector<Node> dependencies = children(element, "dependency");
    return std::all_of(dependencies.begin(), dependencies.end(), [](const Node& dependency) {
        return is_offered(attribute(dependency, "type"), attribute(dependency, "value")) ==
               (attribute(dependency, "satisfied") != "false");
    });
}

}  // namespace xq::qt3
