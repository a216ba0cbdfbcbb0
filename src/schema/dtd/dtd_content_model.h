// The content model of an element, and an automaton that follows a sequence of children through it.
//
// libxml2 builds its automata whole, in cubic time and with no chance to cancel: a minute for a record of
// 2,000 optional fields. This one makes only the states that documents reach, and needs no determinism.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

namespace xq {

struct DtdParticle {
    enum class Kind : std::uint8_t { element, sequence, choice };

    Kind kind = Kind::sequence;
    bool is_optional = false;
    bool is_repeated = false;
    std::size_t element = 0;  // in Dtd::elements
    std::vector<DtdParticle> members;
};

class ContentAutomaton {
public:
    using State = std::size_t;
    static constexpr State start = 0;

    explicit ContentAutomaton(const DtdParticle& model);

    std::optional<State> next(State state, std::size_t element);
    bool may_end(State state) const { return states_[state].may_end; }
    std::vector<std::size_t> expected(State state) const;  // elements, in the order of the model

private:
    static constexpr std::size_t no_element = SIZE_MAX;

    // A place in the model. One with an element is left by reading that element, any other for free.
    struct Place {
        std::size_t element = no_element;
        std::vector<std::size_t> successors;
    };
    using Places = std::vector<std::size_t>;

    struct StateData {
        const Places* places;  // a key of `state_of_`
        bool may_end;
        std::unordered_map<std::size_t, State> transitions;
    };

    std::size_t add_place(Place place);
    std::size_t add_particle(const DtdParticle& particle, std::size_t after);
    Places closure(const Places& places) const;
    State state_for(Places places);

    std::vector<Place> places_;  // the first is the end
    std::vector<StateData> states_;
    std::map<Places, State> state_of_;
};

}  // namespace xq
