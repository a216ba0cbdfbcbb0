// The first error that libxml2 reports about a schema or its document.
#pragma once

#include <libxml/xmlerror.h>

#include <string>

#include "schema/document/fault.h"

namespace xq {

struct XsdComplaint {
    static const xmlStructuredErrorFunc record;  // its first argument is the XsdComplaint

    InputFault fault() const;

    bool is_made = false;
    bool is_out_of_memory = false;
    std::string message;
    std::string file;
    int line = 0;
};

}  // namespace xq
