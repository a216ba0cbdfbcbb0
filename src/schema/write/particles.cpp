#include "schema/write/particles.h"

#include <algorithm>
#include <set>

#include "xdm/host.h"

namespace xq {
namespace {

// a?, a  =>  a+        a | a*  =>  a*
Model merge_neighbours(const Model& model) {
    check_stack();
    if (model.item)
        return model;
    const bool is_choice = model.kind == Model::Kind::choice;
    std::vector<Model> parts;
    for (const Model& original : model.parts) {
        Model part = merge_neighbours(original);
        const auto first = is_choice || parts.empty() ? parts.begin() : parts.end() - 1;
        const auto same = std::find_if(first, parts.end(), [&](const Model& earlier) {
            return part.item && earlier.item == part.item &&
                   (is_choice || earlier.is_optional || earlier.repeats);
        });
        if (same == parts.end())
            parts.push_back(std::move(part));
        else if (is_choice)
            *same = same->times(part.is_optional, part.repeats);
        else
            *same = Model::of(*part.item).times(same->is_optional && part.is_optional, true);
    }
    return (is_choice ? Model::choice(std::move(parts)) : Model::sequence(std::move(parts)))
        .times(model.is_optional, model.repeats);
}

using Particles = std::set<const Model*>;

void add_first(const Model& model, Particles& first) {
    check_stack();
    if (model.item)
        first.insert(&model);
    for (const Model& part : model.parts) {
        add_first(part, first);
        if (model.kind == Model::Kind::sequence && !part.may_be_empty())
            break;
    }
}

bool compete(const Particles& particles) {
    check_interrupts();
    std::set<const ItemModel*> seen;
    return std::any_of(particles.begin(), particles.end(), [&](const Model* particle) {
        return !seen.insert(particle->item).second || (!particle->item->name && particles.size() > 1);
    });
}

// Given the particles that may come after it.
bool is_ambiguous(const Model& model, Particles next) {
    check_stack();
    if (model.repeats)
        add_first(model, next);
    if (model.item)
        return compete(next);
    for (auto part = model.parts.rbegin(); part != model.parts.rend(); ++part) {
        if (is_ambiguous(*part, next))
            return true;
        if (model.kind == Model::Kind::sequence) {
            if (!part->may_be_empty())
                next.clear();
            add_first(*part, next);
        }
    }
    return false;
}

}  // namespace

Model deterministic(const Model& elements) {
    Model merged = merge_neighbours(elements);
    Particles first;
    add_first(merged, first);
    if (!compete(first) && !is_ambiguous(merged, {}))
        return merged;
    const Model wildcard = merged.only([](const ItemModel& item) { return !item.name; });
    return wildcard.is_empty() ? merged.unordered() : wildcard.unordered().any_number();
}

}  // namespace xq
