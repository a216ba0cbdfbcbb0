// Finds the encoding of a file, and converts it to UTF-8.
#pragma once

#include <memory>
#include <string>
#include <string_view>

namespace xq {

// By the byte-order mark, the pattern of zeros, or else the XML declaration. Empty for UTF-8.
std::string detect_encoding(std::string_view start_of_file);

class Utf8Converter {
public:
    explicit Utf8Converter(std::string encoding);  // throws InputFault

    // Appends the characters that `bytes` starts with, and removes their bytes. What then remains is the
    // start of a character, or, if it returns false, is not valid.
    bool convert(std::string_view& bytes, std::string& out);

    const std::string& encoding() const { return encoding_; }

private:
    struct Close {
        void operator()(void* descriptor) const;
    };
    using Descriptor = std::unique_ptr<void, Close>;

    static Descriptor open(const char* encoding);

    std::string encoding_;
    Descriptor standard_;
    Descriptor extended_;  // for the characters that Windows adds under the same name
    bool is_shift_jis_ = false;
};

}  // namespace xq
