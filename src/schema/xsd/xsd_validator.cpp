#include "schema/xsd/xsd_validator.h"

#include <algorithm>
#include <climits>

#include "xdm/ascii.h"
#include "xdm/characters.h"
#include "xdm/parse/libxml.h"

namespace xq {
namespace {

constexpr std::size_t max_libxml_digits = 24;

// A decimal that libxml2 can hold, and that lies on the same side of all but the longest bounds. Empty if the
// text is no decimal.
std::string shortened_decimal(std::string_view text) {
    const std::string sign(text.substr(0, text.starts_with('-') || text.starts_with('+') ? 1 : 0));
    text.remove_prefix(sign.size());
    const std::size_t point = std::min(text.find('.'), text.size());
    std::string whole(text.substr(0, point));
    std::string fraction(text.substr(std::min(point + 1, text.size())));
    if (!is_all_digits(whole) || !is_all_digits(fraction))
        return {};
    whole.erase(0, whole.find_first_not_of('0'));
    fraction.erase(fraction.find_last_not_of('0') + 1);
    if (whole.size() >= max_libxml_digits)
        whole.assign(max_libxml_digits - 1, '9');
    if (whole.size() + fraction.size() > max_libxml_digits) {
        fraction.resize(max_libxml_digits - whole.size());
        fraction.back() = std::max(fraction.back(), '1');
    }
    if (whole.empty())
        whole = "0";
    return sign + whole + (point == text.size() ? "" : "." + (fraction.empty() ? "0" : fraction));
}

}  // namespace

XsdValidator::XsdValidator(const Xsd& xsd)
    : xsd_(xsd),
      context_(xmlSchemaNewValidCtxt(xsd.compiled()), xmlSchemaFreeValidCtxt),
      plug_(nullptr, xmlSchemaSAXUnplug) {
    if (context_) {
        xmlSchemaSetValidStructuredErrors(context_.get(), XsdComplaint::record, &complaint_);
        plug_.reset(xmlSchemaSAXPlug(context_.get(), &handler_, &handler_data_));
    }
    if (!plug_)
        throw std::bad_alloc();
}

// libxml2 refuses a decimal of many digits, though it is valid.
std::string_view XsdValidator::checkable(const xmlChar* name, std::string_view value) {
    if (value.size() <= max_libxml_digits || trim_space(value).size() <= max_libxml_digits ||
        !xsd_.may_be_decimal(libxml::view(name)))
        return value;
    const std::string& shortened = shortened_.emplace_back(shortened_decimal(trim_space(value)));
    return shortened.empty() ? value : shortened;
}

void XsdValidator::start_element(const WrittenName& name, std::span<const WrittenAttribute> attributes) {
    pass_text();
    namespaces_.clear();
    attributes_.clear();
    for (const WrittenAttribute& attribute : attributes) {
        const WrittenName& written = *attribute.name;
        if (written.is_declaration) {
            const xmlChar* uri = written.uris->back();
            namespaces_.insert(namespaces_.end(), {written.prefix ? written.local : nullptr,
                                                   uri ? uri : libxml::characters("")});
            continue;
        }
        const std::string_view value = checkable(written.local, attribute.value);
        const xmlChar* start = libxml::characters(value.data());
        attributes_.insert(attributes_.end(),
                           {written.local, written.prefix, written.prefix ? written.uri : nullptr, start,
                            start + value.size()});
    }
    open_.push_back({name.local, name.prefix, name.uri});
    handler_->startElementNs(handler_data_, name.local, name.prefix, name.uri,
                             static_cast<int>(namespaces_.size() / 2), namespaces_.data(),
                             static_cast<int>(attributes_.size()) / libxml::attribute_fields, 0,
                             attributes_.data());
    check();
}

void XsdValidator::end_element() {
    pass_text();
    const OpenElement element = open_.back();
    open_.pop_back();
    handler_->endElementNs(handler_data_, element.local, element.prefix, element.uri);
    check();
}

void XsdValidator::text(std::string_view piece) {
    if (text_.size() + piece.size() > INT_MAX / 2)
        throw InputFault("text is too long to be validated");
    text_ += piece;
}

void XsdValidator::pass_text() {
    if (!shortened_.empty())
        shortened_.clear();
    if (text_.empty())
        return;
    const std::string_view value = checkable(open_.back().local, text_);
    handler_->characters(handler_data_, libxml::characters(value.data()), static_cast<int>(value.size()));
    text_.clear();
    check();
}

void XsdValidator::check() const {
    if (complaint_.is_made)
        throw complaint_.fault();
}

}  // namespace xq
