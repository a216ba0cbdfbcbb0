#include "schema/schema_roots.h"

#include <algorithm>

#include "xdm/host.h"

namespace xq {
namespace {

// Those of the candidates that no earlier one reaches, the last first.
std::vector<std::size_t> unreached_candidates(const std::vector<std::vector<std::size_t>>& uses,
                                              const std::vector<std::size_t>& candidates) {
    std::vector<std::size_t> unreached;
    std::vector<bool> is_reached(uses.size());
    for (const std::size_t candidate : candidates) {
        if (!is_reached[candidate])
            unreached.push_back(candidate);
        for (std::vector<std::size_t> pending{candidate}; !pending.empty();) {
            check_interrupts();
            const std::size_t node = pending.back();
            pending.pop_back();
            if (!is_reached[node])
                pending.insert(pending.end(), uses[node].begin(), uses[node].end());
            is_reached[node] = true;
        }
    }
    std::reverse(unreached.begin(), unreached.end());
    return unreached;
}

}  // namespace

bool is_named_root(const QName& name, std::string_view root) {
    if (root.starts_with("Q{"))
        root.remove_prefix(1);
    if (const std::size_t brace = root.rfind('}'); root.starts_with('{') && brace != std::string_view::npos)
        return name.uri() == root.substr(1, brace - 1) && name.local() == root.substr(brace + 1);
    // Documents are free to choose their prefixes.
    return name.local() == root.substr(root.find(':') + 1);
}

// The first pass leaves none that an earlier one reaches, and the second none that a later one does.
std::vector<std::size_t> choose_roots(const std::vector<std::vector<std::size_t>>& uses,
                                      const std::vector<std::size_t>& candidates) {
    std::vector<std::size_t> roots = unreached_candidates(uses, unreached_candidates(uses, candidates));
    std::sort(roots.begin(), roots.end());
    return roots;
}

}  // namespace xq
