#include "schema/xsd/xsd_complaint.h"

#include <new>
#include <utility>

#include "xdm/characters.h"
#include "xdm/parse/libxml.h"

namespace xq {
namespace {

constexpr std::size_t max_complaint_length = 2000;

}  // namespace

const xmlStructuredErrorFunc XsdComplaint::record = [](void* self, auto* error) {
    XsdComplaint& complaint = *static_cast<XsdComplaint*>(self);
    if (error->level < XML_ERR_ERROR || std::exchange(complaint.is_made, true))
        return;
    complaint.is_out_of_memory = error->code == XML_ERR_NO_MEMORY;
    complaint.line = error->line;
    try {
        complaint.message = libxml::view(error->message);
        complaint.file = libxml::view(error->file);
    } catch (const std::bad_alloc&) {
        complaint.is_out_of_memory = true;
    }
};

InputFault XsdComplaint::fault() const {
    if (is_out_of_memory)
        throw std::bad_alloc();
    std::string cause = excerpt_of(collapse_space(message), max_complaint_length);
    if (cause.ends_with('.') && !cause.ends_with("..."))
        cause.pop_back();
    return InputFault(cause.empty() ? "libxml2 names no cause" : cause);
}

}  // namespace xq
