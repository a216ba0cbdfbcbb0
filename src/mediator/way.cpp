#include "mediator/way.h"

#include <fmt/core.h>

#include <algorithm>

#include "xdm/host.h"

namespace xq::mediator {
namespace {

// Targets that go with several of their parent's multiply from level to level.
constexpr std::size_t most_ways = 50'000;

using Ways = std::vector<Way*>;

bool wants_text_only(const Target& target) {
    return !target.anchor.back().is_attribute &&
           (target.kind == Target::Kind::part || (target.shape && !target.shape->has_elements()));
}

bool may_have(const Way& way, PathView path) {
    if (path.size() <= way.anchor.size() || !leads_to(way.anchor, path))
        return true;
    const PathStep& child = path[way.anchor.size()];
    return child.is_attribute || (!way.is_text_only && (!way.shape || way.shape->allows(child)));
}

// False where the shapes of the two local nodes rule each other out.
bool may_go_with(const Way& parent, const Target& target) {
    if (wants_text_only(target) && leads_to(target.anchor, parent.anchor))
        return target.anchor.size() == parent.anchor.size()
                   ? !parent.has_elements
                   : parent.anchor[target.anchor.size()].is_attribute;
    if (target.shape && target.anchor == parent.anchor && parent.is_text_only)
        return false;
    if (target.kind != Target::Kind::merge)
        return may_have(parent, target.anchor);
    return std::any_of(target.parts.begin(), target.parts.end(),
                       [&](const Path& part) { return may_have(parent, part); });
}

// Those whose paths have most in common with the target's; and of them, those that it lies in, if any.
Ways parents_for(const Target& target, Ways candidates) {
    std::size_t longest = 0;
    for (const Way* way : candidates)
        longest = std::max(longest, common_length(way->anchor, target.anchor));
    std::erase_if(candidates, [&](const Way* way) {
        return common_length(way->anchor, target.anchor) < longest || !may_go_with(*way, target);
    });
    const auto lies_outside = [&](const Way* way) { return !leads_to(way->anchor, target.anchor); };
    if (!std::all_of(candidates.begin(), candidates.end(), lies_outside))
        std::erase_if(candidates, lies_outside);
    return candidates;
}

class WayResolver {
public:
    explicit WayResolver(std::size_t local) : local_(local) {}

    Way resolve(const GlobalNode& node) {
        Way document = {Way::Kind::document};
        Way& root = document.children.emplace_back(Way{Way::Kind::root, &node});
        const std::vector<Target>& targets = node.targets[local_];
        const auto is_local_root = [](const Target& target) {
            return target.anchor.size() == 1 && !target.anchor[0].is_deep && !target.shape &&
                   target.kind == Target::Kind::whole;
        };
        if (!node.children.empty() && std::all_of(targets.begin(), targets.end(), is_local_root)) {
            add_children(node, {&root});
            return document;
        }
        for (const Target& target : targets)
            add(root, {Way::Kind::section, &node, &target, target.anchor});
        add_children(node, ways_of(node, {&root}));
        return document;
    }

private:
    static Ways ways_of(const GlobalNode& node, const Ways& parents) {
        Ways ways;
        for (Way* parent : parents) {
            for (Way& way : parent->children) {
                if (way.node == &node)
                    ways.push_back(&way);
            }
        }
        return ways;
    }

    void add_children(const GlobalNode& node, const Ways& ways) {
        check_stack();
        for (const GlobalNode& child : node.children) {
            if (child.targets[local_].empty())
                add_implied(child, ways);
            for (const Target& target : child.targets[local_]) {
                for (Way* parent : parents_for(target, ways))
                    add(*parent, {Way::Kind::listed, &child, &target, target.anchor});
            }
            add_children(child, ways_of(child, ways));
        }
    }

    void add(Way& parent, Way way) {
        check_interrupts();
        if (++count_ > most_ways)
            throw LimitExceeded(fmt::format("mapping has more than {} combinations of targets", most_ways));
        if (way.anchor == parent.anchor) {
            way.shape = parent.shape;
            way.is_text_only = parent.is_text_only;
            way.has_elements = parent.has_elements;
        }
        if (const Target* target = way.target) {
            way.shape = target->shape ? &*target->shape : way.shape;
            way.is_text_only |= wants_text_only(*target);
            way.leaves_text_to_others = leaves_text_to_others(*way.node, *target);
            way.has_elements |= way.leaves_text_to_others ||
                                (target->shape && target->shape->has_elements()) ||
                                (target->kind == Target::Kind::merge &&
                                 std::none_of(target->parts.begin(), target->parts.end(),
                                              [](const Path& part) { return part.back().is_attribute; }));
        }
        parent.children.push_back(std::move(way));
    }

    bool leaves_text_to_others(const GlobalNode& node, const Target& target) const {
        const std::vector<Target>& all = node.targets[local_];
        return !node.children.empty() && target.kind == Target::Kind::whole && !target.shape &&
               std::any_of(all.begin(), all.end(), [&](const Target& other) {
                   return other.kind == Target::Kind::part && other.anchor == target.anchor;
               });
    }

    void collect_nearest(const GlobalNode& node, std::vector<const Target*>& targets) const {
        for (const Target& target : node.targets[local_])
            targets.push_back(&target);
        if (node.targets[local_].empty()) {
            for (const GlobalNode& child : node.children)
                collect_nearest(child, targets);
        }
    }

    // Its anchor is the innermost local node that holds the values of all the descendants.
    void add_implied(const GlobalNode& node, const Ways& parents) {
        std::vector<const Target*> targets;
        collect_nearest(node, targets);
        for (Way* parent : parents) {
            std::optional<PathView> holder;
            for (const Target* target : targets) {
                check_interrupts();
                const Ways chosen = parents_for(*target, parents);
                if (std::find(chosen.begin(), chosen.end(), parent) == chosen.end())
                    continue;
                const bool is_own = target->kind != Target::Kind::whole || target->anchor.back().is_deep;
                const PathView own = PathView(target->anchor).first(target->anchor.size() - (is_own ? 0 : 1));
                holder = holder ? own.first(common_length(own, *holder)) : own;
            }
            if (holder) {
                add(*parent, {Way::Kind::implied, &node, nullptr,
                              leads_to(*holder, parent->anchor) ? parent->anchor
                                                                : Path(holder->begin(), holder->end())});
            }
        }
    }

    std::size_t local_;
    std::size_t count_ = 0;
};

}  // namespace

bool Way::holds_value() const {
    return target &&
           std::all_of(children.begin(), children.end(), [](const Way& way) { return way.is_attribute(); });
}

Way resolve_ways(const Mapping& mapping, std::size_t local) {
    return WayResolver(local).resolve(mapping.root);
}

}  // namespace xq::mediator
