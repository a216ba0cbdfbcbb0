#include "xdm/serialize/output_html.h"

namespace xq {
namespace {

// The list has a space on both sides of each word.
bool is_among(std::string_view word, std::string_view list) {
    for (std::size_t at = list.find(word); !word.empty() && at != std::string_view::npos;
         at = list.find(word, at + 1)) {
        if (list[at - 1] == ' ' && list[at + word.size()] == ' ')
            return true;
    }
    return false;
}

struct UriAttribute {
    std::string_view name;
    std::string_view elements;
};

constexpr UriAttribute uri_attributes[] = {
    {"action", " form "},
    {"archive", " object "},
    {"background", " body "},
    {"cite", " blockquote del ins q "},
    {"classid", " object "},
    {"codebase", " applet object "},
    {"data", " object "},
    {"datasrc", " button div input object select span table textarea "},
    {"for", " script "},
    {"formaction", " button input "},
    {"href", " a area base link "},
    {"icon", " command "},
    {"longdesc", " frame iframe img "},
    {"manifest", " html "},
    {"name", " a "},
    {"poster", " video "},
    {"profile", " head "},
    {"src", " audio embed frame iframe img input script source track video "},
    {"usemap", " img input object "},
};

}  // namespace

bool is_html5_namespace(std::string_view uri) {
    return uri == xhtml_namespace || uri == "http://www.w3.org/2000/svg" ||
           uri == "http://www.w3.org/1998/Math/MathML";
}

bool is_void_element(std::string_view element, bool html5) {
    return is_among(element, " area base br col embed hr img input link meta param ") ||
           is_among(element, html5 ? " keygen source track wbr " : " basefont frame isindex ");
}

bool is_inline_element(std::string_view element) {
    return is_among(
        element,
        " a abbr acronym applet area audio b basefont bdi bdo big br button canvas cite code data"
        " datalist del dfn em embed font i iframe img input ins kbd keygen label map mark math meter"
        " noscript object output picture progress q ruby s samp script select small span strike"
        " strong sub sup svg template textarea time tt u var video wbr ");
}

bool is_formatted_element(std::string_view element) {
    return is_among(element, " pre script style textarea title ");
}

bool is_boolean_attribute(std::string_view attribute) {
    return is_among(
        attribute,
        " allowfullscreen async autofocus autoplay checked compact controls declare default defer"
        " disabled formnovalidate hidden ismap itemscope loop multiple muted nohref noresize noshade"
        " novalidate nowrap open readonly required reversed scoped seamless selected ");
}

bool is_uri_attribute(std::string_view element, std::string_view attribute) {
    for (const auto& [name, elements] : uri_attributes) {
        if (name == attribute)
            return is_among(element, elements);
    }
    return false;
}

}  // namespace xq
