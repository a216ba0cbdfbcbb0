// Reads the QT3 catalog and its test sets.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xdm/tree/tree.h"

namespace xq::qt3 {

std::optional<std::string> read_file(const std::string& path);
// The file's document node. Its base URI is the file's, unless another is given.
Node read_document(const std::string& path, std::string_view uri = {});

// Child elements by local name; all of them for an empty one.
std::vector<Node> children(const Node& parent, std::string_view name = {});
std::optional<Node> child(const Node& parent, std::string_view name);
std::string attribute(const Node& element, std::string_view name);  // "" if absent

// The path that an element's "file" attribute names, relative to the file that holds the element.
std::string file_of(const Node& element);
// The content of that file, if the element names one, or else its own text.
std::string text_of(const Node& element);

// Whether the engine meets every dependency that a test set or test case declares.
bool meets_dependencies(const Node& element);

// Without an encoding, by the byte order mark or the XML declaration. Raises FOUT1190.
std::string to_utf8(std::string_view octets, std::string_view encoding = {});

}  // namespace xq::qt3
