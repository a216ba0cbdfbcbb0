#include "schema/dtd/dtd_content_model.h"

#include <algorithm>
#include <unordered_set>

#include "schema/document/fault.h"
#include "xdm/host.h"

namespace xq {
namespace {

// A deterministic model, as XML requires, has at most a state for each name in it.
constexpr std::size_t max_ambiguous_states = 10'000;

}  // namespace

ContentAutomaton::ContentAutomaton(const DtdParticle& model) {
    state_for({add_particle(model, add_place({}))});
}

std::size_t ContentAutomaton::add_place(Place place) {
    places_.push_back(std::move(place));
    return places_.size() - 1;
}

// Builds from the end backwards, and returns the place before the particle.
std::size_t ContentAutomaton::add_particle(const DtdParticle& particle, std::size_t after) {
    check_stack();
    const std::size_t end = particle.is_repeated ? add_place({.successors = {after}}) : after;
    std::size_t first = end;
    if (particle.kind == DtdParticle::Kind::element) {
        first = add_place({particle.element, {end}});
    } else if (particle.kind == DtdParticle::Kind::sequence) {
        for (auto member = particle.members.rbegin(); member != particle.members.rend(); ++member)
            first = add_particle(*member, first);
    } else {
        Place fork;
        for (const DtdParticle& member : particle.members)
            fork.successors.push_back(add_particle(member, end));
        first = add_place(std::move(fork));
    }
    if (particle.is_repeated)
        places_[end].successors.insert(places_[end].successors.begin(), first);
    return particle.is_optional ? add_place({.successors = {first, after}}) : first;
}

ContentAutomaton::Places ContentAutomaton::closure(const Places& places) const {
    check_interrupts();
    Places reached;
    std::vector<bool> is_reached(places_.size());
    for (Places pending = places; !pending.empty();) {
        const std::size_t index = pending.back();
        pending.pop_back();
        if (is_reached[index])
            continue;
        is_reached[index] = true;
        reached.push_back(index);
        if (const Place& place = places_[index]; place.element == no_element)
            pending.insert(pending.end(), place.successors.rbegin(), place.successors.rend());
    }
    return reached;
}

ContentAutomaton::State ContentAutomaton::state_for(Places places) {
    std::sort(places.begin(), places.end());
    places.erase(std::unique(places.begin(), places.end()), places.end());
    if (const auto known = state_of_.find(places); known != state_of_.end())
        return known->second;
    if (states_.size() > places_.size() + max_ambiguous_states)
        throw InputFault("content model is too ambiguous to be checked", "", "Make it deterministic.");

    const Places reached = closure(places);
    const bool is_final = std::find(reached.begin(), reached.end(), 0) != reached.end();
    // The automaton outlives a failed allocation, so the key comes only once its state exists.
    states_.push_back({nullptr, is_final, {}});
    states_.back().places = &state_of_.emplace(std::move(places), states_.size() - 1).first->first;
    return states_.size() - 1;
}

std::optional<ContentAutomaton::State> ContentAutomaton::next(State state, std::size_t element) {
    if (const auto known = states_[state].transitions.find(element);
        known != states_[state].transitions.end())
        return known->second;
    Places successors;
    for (const std::size_t index : closure(*states_[state].places)) {
        if (places_[index].element == element)
            successors.push_back(places_[index].successors.front());
    }
    if (successors.empty())
        return std::nullopt;
    const State target = state_for(std::move(successors));
    states_[state].transitions.emplace(element, target);
    return target;
}

std::vector<std::size_t> ContentAutomaton::expected(State state) const {
    std::vector<std::size_t> elements;
    std::unordered_set<std::size_t> seen{no_element};
    for (const std::size_t index : closure(*states_[state].places)) {
        if (seen.insert(places_[index].element).second)
            elements.push_back(places_[index].element);
    }
    return elements;
}

}  // namespace xq
