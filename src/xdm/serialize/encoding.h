// Character encodings, as far as output needs them: which characters each one has.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace xq {

class Encoding {
public:
    Encoding() = default;  // UTF-8
    static std::optional<Encoding> find(std::string_view name);

    const std::string& name() const { return name_; }
    bool is_unicode() const { return bounds_.empty(); }
    bool has(char32_t character) const;

private:
    std::string name_ = "UTF-8";
    std::vector<char32_t> bounds_;  // in turn, the first character that it has and the first that it lacks
};

}  // namespace xq
