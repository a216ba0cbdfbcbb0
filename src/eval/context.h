// The state of one run of a query: its documents and globals, and the frames of its calls.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "eval/builtin.h"
#include "syntax/module.h"
#include "xdm/atomic/collation.h"
#include "xdm/item.h"

namespace xq {

class Memos;

// One run of a bound Module, which must outlive it, as it must outlive the function items that the run makes.
class DynamicContext {
public:
    DynamicContext(const Module& module, Documents& documents);
    DynamicContext(const DynamicContext&) = delete;
    DynamicContext& operator=(const DynamicContext&) = delete;
    virtual ~DynamicContext();

    // Call these before evaluating anything.
    void set_context_item(Item item) { context_item_ = std::move(item); }
    // Atomic values that do not match the variable's declared atomic type are cast to it.
    void set_external(QName name, Sequence value);
    void set_current_time(std::int64_t microseconds) { current_time_ = microseconds; }

    const Module& module() const { return module_; }
    Documents& documents() const { return documents_; }
    // Microseconds since 1970-01-01T00:00:00Z; unless set, the clock's time at construction.
    std::int64_t current_time() const { return current_time_; }

    const Focus& initial_focus();                // for the main Body; applies "declare context item"
    Sequence& global(const Variable& variable);  // computed on first use
    // As named at that place, where "" is the default; or throws FOCH0002.
    const Collation& collation(Location place, std::string_view uri = {});
    // The failure of a global's initializer belongs to the prolog, so no try/catch may handle it.
    bool prolog_has_failed() const { return prolog_has_failed_; }
    void forget_prolog_failure() { prolog_has_failed_ = false; }  // after work that the query never asked for
    Memos& memos();                                               // of the shortcuts

private:
    enum class Progress : std::uint8_t { waiting, running, done };
    struct Global {
        Progress progress = Progress::waiting;
        Sequence value;
    };

    struct KnownCollation {
        const Prolog* prolog;
        std::string uri;
        Ref<const Collation> collation;
    };

    Sequence compute_global(const VariableDeclaration& declaration);
    void apply_context_item_declaration(const ContextItemDeclaration& declaration);

    const Module& module_;
    Documents& documents_;
    std::optional<Item> context_item_;
    Focus initial_focus_;
    Progress focus_progress_ = Progress::waiting;
    std::vector<std::pair<QName, Sequence>> externals_;
    std::vector<Global> globals_;
    bool prolog_has_failed_ = false;
    std::int64_t current_time_;
    std::vector<KnownCollation> collations_;
    std::shared_ptr<Memos> memos_;
};

// The variables of one activation of a Body.
class Frame {
public:
    Frame(DynamicContext& context, const Body& body) : context(context), slots_(body.frame_size) {}

    Sequence& operator[](const Variable& variable) {
        return variable.is_global ? context.global(variable) : slots_[variable.slot];
    }

    DynamicContext& context;

private:
    std::vector<Sequence> slots_;
};

}  // namespace xq
