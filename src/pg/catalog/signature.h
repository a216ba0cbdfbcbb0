// The arguments and result of a function in LANGUAGE xquery or LANGUAGE ddxmi.
#pragma once

#include <string>
#include <vector>

#include "xdm/qname.h"

#include "pg/compat.h"

namespace xq::pg {

struct FunctionSignature {
    struct Input {
        QName variable;
        Oid type = InvalidOid;
    };

    std::vector<Input> inputs;
    std::vector<std::string> output_names;
    Oid result = InvalidOid;
    bool returns_set = false;

    bool is_view() const { return inputs.empty() && !returns_set && result == XMLOID; }
    bool is_library() const { return result == VOIDOID; }
};

// An error for one that the language cannot serve.
FunctionSignature read_signature(Oid function);

}  // namespace xq::pg
