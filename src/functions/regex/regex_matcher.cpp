#include "functions/regex/regex_matcher.h"

#include <fmt/core.h>

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include <algorithm>
#include <array>
#include <exception>
#include <new>

#include "xdm/atomic/atomic.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

constexpr std::uint32_t max_match_steps = 100'000'000;
constexpr std::uint32_t max_heap_kilobytes = 128 << 10;
constexpr std::size_t cache_size = 32;
// Compiling to machine code takes about as long as interpreting this much text, or a few dozen short values.
constexpr std::size_t jit_threshold = 4096;
constexpr std::size_t cost_of_a_call = 128;

template <auto free_function>
struct Free {
    template <class T>
    void operator()(T* object) const {
        free_function(object);
    }
};

template <class T, auto free_function>
using Owned = std::unique_ptr<T, Free<free_function>>;

template <class T>
T* allocated(T* object) {
    if (!object)
        throw std::bad_alloc();
    return object;
}

// Through operator new, the memory for backtracking counts as the query's. No exception may cross PCRE2's
// frames, so a refusal is parked until the call has returned.
void* allocate_for_pcre(std::size_t size, void* parked) noexcept {
    try {
        return ::operator new(size);
    } catch (...) {
        *static_cast<std::exception_ptr*>(parked) = std::current_exception();
        return nullptr;
    }
}

void free_for_pcre(void* block, void* /*parked*/) noexcept {
    ::operator delete(block);
}

PCRE2_SPTR bytes_of(std::string_view text) {
    return reinterpret_cast<PCRE2_SPTR>(text.empty() ? "" : text.data());
}

std::string error_text(int code) {
    std::array<PCRE2_UCHAR, 256> buffer{};
    pcre2_get_error_message(code, buffer.data(), buffer.size());
    return reinterpret_cast<const char*>(buffer.data());
}

int poll_interrupts(pcre2_callout_block* /*block*/, void* parked) noexcept {
    try {
        check_interrupts();
        return 0;
    } catch (...) {
        *static_cast<std::exception_ptr*>(parked) = std::current_exception();
        return PCRE2_ERROR_CALLOUT;
    }
}

}  // namespace

class Matcher::Regex : public Counted {
public:
    Regex(std::string_view pattern, RegexFlags flags) : pattern(pattern), flags(flags) {
        TranslatedRegex translated = translate_regex(pattern, flags);
        group_parents = std::move(translated.group_parents);
        const Owned<pcre2_compile_context, pcre2_compile_context_free> context(
            allocated(pcre2_compile_context_create(nullptr)));
        pcre2_set_newline(context.get(), PCRE2_NEWLINE_LF);
        int error = 0;
        PCRE2_SIZE offset = 0;
        code.reset(pcre2_compile(bytes_of(translated.pattern), translated.pattern.size(),
                                 PCRE2_UTF | PCRE2_DOTALL | PCRE2_MULTILINE | PCRE2_MATCH_UNSET_BACKREF,
                                 &error, &offset, context.get()));
        if (!code) {
            throw LimitExceeded(fmt::format("regular expression {} is too complex: {}", quote_value(pattern),
                                            error_text(error)));
        }
    }

    // Keeps the most recently used.
    static Ref<Regex> find(std::string_view pattern, RegexFlags flags) {
        static std::array<Ref<Regex>, cache_size> cache;
        auto* entry = std::find_if(cache.begin(), cache.end(), [&](const Ref<Regex>& regex) {
            return regex && regex->flags == flags && regex->pattern == pattern;
        });
        if (entry == cache.end())
            *--entry = make_ref<Regex>(pattern, flags);
        std::rotate(cache.begin(), entry, entry + 1);
        return cache.front();
    }

    void prepare_for(std::string_view text) {
        if (work_ >= jit_threshold)
            return;
        work_ += cost_of_a_call + text.size();
        if (work_ >= jit_threshold)
            pcre2_jit_compile(code.get(),
                              PCRE2_JIT_COMPLETE);  // where this fails, the interpreter carries on
    }

    std::string pattern;
    RegexFlags flags;
    std::vector<std::size_t> group_parents;
    Owned<pcre2_code, pcre2_code_free> code;
    std::optional<bool> matches_empty_string;

private:
    std::size_t work_ = 0;
};

// PCRE2's state for a series of matches in one text.
class Matcher::Run {
public:
    explicit Run(const Regex& regex)
        : regex_(regex),
          memory_(made(pcre2_general_context_create(allocate_for_pcre, free_for_pcre, &interruption_))),
          context_(made(pcre2_match_context_create(memory_.get()))),
          data_(made(pcre2_match_data_create_from_pattern(regex.code.get(), memory_.get()))) {
        pcre2_set_match_limit(context_.get(), max_match_steps);
        pcre2_set_heap_limit(context_.get(), max_heap_kilobytes);
        pcre2_set_callout(context_.get(), poll_interrupts, &interruption_);
    }

    bool match(std::string_view text, std::size_t start) {
        const int result = pcre2_match(regex_.code.get(), bytes_of(text), text.size(), start, options_,
                                       data_.get(), context_.get());
        if (interruption_)
            std::rethrow_exception(interruption_);
        if (result == PCRE2_ERROR_JIT_STACKLIMIT) {
            options_ |= PCRE2_NO_JIT;  // the interpreter backtracks on the heap
            return match(text, start);
        }
        if (result < 0 && result != PCRE2_ERROR_NOMATCH) {
            throw LimitExceeded(fmt::format("could not match regular expression {}: {}",
                                            quote_value(regex_.pattern), error_text(result)),
                                "Avoid repeating a group that can match the same text in several ways, or "
                                "over very long text.");
        }
        options_ |= PCRE2_NO_UTF_CHECK;  // or each match would check the rest of the text again
        return result >= 0;
    }

    const PCRE2_SIZE* offsets() const { return pcre2_get_ovector_pointer(data_.get()); }

private:
    template <class T>
    T* made(T* object) const {
        if (interruption_)
            std::rethrow_exception(interruption_);
        return object;
    }

    const Regex& regex_;
    std::exception_ptr interruption_;
    Owned<pcre2_general_context, pcre2_general_context_free> memory_;
    Owned<pcre2_match_context, pcre2_match_context_free> context_;
    Owned<pcre2_match_data, pcre2_match_data_free> data_;
    std::uint32_t options_ = 0;
};

Matcher::Matcher(std::string_view text, std::string_view pattern, RegexFlags flags)
    : regex_(Regex::find(pattern, flags)), run_(std::make_unique<Run>(*regex_)), text_(text) {
    regex_->prepare_for(text);
}

Matcher::~Matcher() = default;

void Matcher::refuse_empty_matches() const {
    if (!regex_->matches_empty_string)
        regex_->matches_empty_string = Run(*regex_).match("", 0);
    if (*regex_->matches_empty_string)
        throw Error("FORX0003", fmt::format("regular expression {} matches the empty string",
                                            quote_value(regex_->pattern)));
}

bool Matcher::next() {
    if (!run_->match(text_, position_)) {
        gap_ = text_.substr(position_);
        return false;
    }
    const PCRE2_SIZE* offsets = run_->offsets();
    gap_ = text_.substr(position_, offsets[0] - position_);
    position_ = offsets[1];
    return true;
}

std::size_t Matcher::group_count() const {
    return regex_->group_parents.size() - 1;
}

std::size_t Matcher::parent_of(std::size_t group) const {
    return regex_->group_parents[group];
}

std::optional<Matcher::Span> Matcher::span(std::size_t group) const {
    const PCRE2_SIZE* offsets = run_->offsets();
    if (group > group_count() || offsets[2 * group] == PCRE2_UNSET)
        return std::nullopt;
    return Span{offsets[2 * group], offsets[2 * group + 1]};
}

std::string_view Matcher::group(std::size_t group) const {
    const std::optional<Span> found = span(group);
    return found ? text_.substr(found->start, found->end - found->start) : "";
}

}  // namespace xq
