// Short ways to read, write and probe trees in tests.
#pragma once

#include <gtest/gtest.h>

#include <string>

#include "xdm/error.h"
#include "xdm/parse/xml_reader.h"
#include "xdm/serialize/serializer.h"

namespace xq {

inline Node read_element(std::string_view xml) {
    return read_xml_document(xml).at(1);
}

inline std::string to_xml(const Sequence& items) {
    std::string out;
    RefuseInvalidCharacters policy;
    serialize(items, out, policy);
    return out;
}

// "CODE: message" of the error that an action raises.
template <class Action>
std::string raised_by(Action action) {
    try {
        action();
    } catch (const Error& error) {
        return std::string(error.code.local()) + ": " + error.message;
    }
    return "no error";
}

template <class Action>
std::string code_raised_by(Action action) {
    return raised_by(action).substr(0, 8);
}

inline std::string repeated(std::string_view text, std::size_t count) {
    std::string out;
    while (count-- > 0)
        out += text;
    return out;
}

}  // namespace xq
