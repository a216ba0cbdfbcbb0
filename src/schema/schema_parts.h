// What a Schema holds, for the parser.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "schema/dtd/dtd.h"
#include "schema/xsd/xsd.h"

namespace xq {

struct SchemaParts {
    // The DTD that a document names, unless it is the collection's own. Each is read once.
    const Dtd* external_subset(const Resources::value_type& resource);

    std::string root;
    Resources resources;
    std::unique_ptr<Dtd> dtd;  // or else, or neither
    std::unique_ptr<Xsd> xsd;
    std::map<const Resources::value_type*, std::unique_ptr<Dtd>>
        external_subsets;  // null for a copy of `dtd`
};

}  // namespace xq
