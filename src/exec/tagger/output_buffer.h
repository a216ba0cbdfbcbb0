// The tagger's output. Most of what it writes is a few bytes long, and a std::string would call out for each.
#pragma once

#include <cstring>
#include <string>
#include <string_view>

namespace xq {

// Text that can be copied in whole blocks, past its end.
class Markup {
public:
    static constexpr std::size_t block_size = 16;  // one vector move

    Markup& operator+=(std::string_view more) {
        bytes_.resize(size_);
        size_ = bytes_.append(more).size();
        bytes_.append(block_size, '\0');
        return *this;
    }
    std::size_t size() const { return size_; }

    // There must be room for a block more. Returns the end.
    char* copy_to(char* out) const {
        const char* const bytes = bytes_.data();
        const std::size_t size = size_;
        std::memcpy(out, bytes, block_size);
        for (std::size_t done = block_size; done < size; done += block_size)
            std::memcpy(out + done, bytes + done, block_size);
        return out + size;
    }

private:
    std::string bytes_ = std::string(block_size, '\0');
    std::size_t size_ = 0;
};

class OutputBuffer {
public:
    std::string_view text() const { return {storage_.data(), size_}; }
    std::size_t size() const { return size_; }
    void clear() { size_ = 0; }

    // The end of the text, with room after it for so many bytes and a block.
    [[gnu::always_inline]] char* open(std::size_t bytes) {
        constexpr std::size_t slack = 256;  // so that the next few writes need no resize
        if (storage_.size() - size_ < bytes + Markup::block_size)
            storage_.resize(size_ + bytes + slack);
        return storage_.data() + size_;
    }
    void close(const char* end) { size_ = end - storage_.data(); }
    [[gnu::always_inline]] void append(const Markup& markup) { close(markup.copy_to(open(markup.size()))); }

    // For the writers that take a string, which is then exactly the text.
    template <class Action>
    void edit(const Action& action) {
        storage_.resize(size_);
        action(storage_);
        size_ = storage_.size();
    }

private:
    std::string storage_;
    std::size_t size_ = 0;
};

}  // namespace xq
