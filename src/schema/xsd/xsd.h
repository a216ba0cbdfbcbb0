// An XML Schema, compiled by libxml2.
#pragma once

#include <memory>
#include <set>
#include <string>
#include <string_view>

#include "schema/xsd/xsd_components.h"

struct _xmlSchema;

namespace xq {

class Xsd {
public:
    Xsd(std::string_view text, const Resources& resources);  // raises FODC0006

    const XsdComponents& components() const { return components_; }
    _xmlSchema* compiled() const { return compiled_.get(); }
    // Whether some element or attribute of this local name holds a decimal or an integer of any size.
    bool may_be_decimal(std::string_view name) const { return decimal_names_.contains(name); }

private:
    struct Free {
        void operator()(_xmlSchema* schema) const;
    };

    void compile();

    XsdComponents components_;
    std::unique_ptr<_xmlSchema, Free> compiled_;
    std::set<std::string_view> decimal_names_;
};

}  // namespace xq
