// What a DTD, an XML Schema or sample documents say about structure: which names may stand inside which.
// Order, choices and value types are left to validation.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "xdm/qname.h"

namespace xq {

struct Grammar {
    struct Element {
        QName name;
        std::size_t type = 0;      // in `types`
        bool is_repeated = false;  // one parent may have several of this name
    };

    // It covers all that may stand in its place: the types derived from it, and substitution groups.
    struct Type {
        std::vector<QName> attributes;
        std::vector<Element> children;  // each name once
        bool has_text = false;          // other than white space between children
        bool is_mixed = false;          // one element may have both such text and children
        bool is_open = false;           // it may have children of any name
        bool has_open_attributes = false;
        bool is_large = false;            // a sample was too large to be kept in one row
        std::string open_namespace = {};  // if known, of all the elements inside an open one
    };

    std::vector<Type> types;
    std::vector<Element> roots;
};

}  // namespace xq
