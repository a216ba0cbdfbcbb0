#include "algebra/unnest.h"

#include <algorithm>

#include "xdm/host.h"

namespace xq {

Scalars Correlation::partition() const {
    Scalars keys;
    for (const Link& link : links)
        keys.push_back(link.equality->arguments[link.inner_side]);
    return keys;
}

bool Unnester::is_outer(const SourceSet& sources, const Relation& rows) const {
    return std::any_of(sources.begin(), sources.end(), [&](const Source* source) {
        return !rows.contains(source) && !hosts_.contains(source);
    });
}

const Scalars& Unnester::conditions(const Relation& rows) {
    check_stack();
    if (const auto known = conditions_.find(&rows); known != conditions_.end())
        return known->second;
    Scalars all;
    for (Source* source : rows.sources) {
        const Correlation* correlation = unnested(*source);
        if (!correlation)
            continue;
        for (const Correlation::Link& link : correlation->links)
            all.push_back(relink(link, algebra_.output(*source, link.equality->arguments[link.inner_side])));
        all.insert(all.end(), correlation->outer.begin(), correlation->outer.end());
    }
    all.insert(all.end(), rows.conditions.begin(), rows.conditions.end());
    return conditions_[&rows] = std::move(all);
}

const Correlation* Unnester::unnested(const Source& source) {
    auto known = sources_.find(&source);
    if (known == sources_.end()) {
        Scalars computed = source.outputs;
        for (const SortKey& key : source.input.order)
            computed.push_back(key.scalar);
        known = sources_.emplace(&source, separate(source.input, computed)).first;
    }
    return known->second ? &*known->second : nullptr;
}

bool Unnester::is_lateral(const Source& source) {
    return !unnested(source) && is_outer(outer_sources(source), source.input);
}

bool Unnester::place(const Scalar* condition, const Relation& rows, Correlation& correlation) const {
    if (!is_outer(condition->reads, rows)) {
        correlation.inner.push_back(condition);
        return true;
    }
    if (!reads_from(*condition, rows)) {
        correlation.outer.push_back(condition);
        return true;
    }
    for (std::size_t side = 0; condition->is_equality && side < 2; ++side) {
        if (!is_outer(condition->arguments[side]->reads, rows) &&
            !reads_from(*condition->arguments[1 - side], rows)) {
            correlation.links.push_back({condition, side});
            return true;
        }
    }
    return false;
}

std::optional<Correlation> Unnester::separate(const Relation& rows, const Scalars& computed) {
    if (!is_enabled_)
        return std::nullopt;
    for (const Scalar* scalar : computed) {
        if (is_outer(scalar->reads, rows))
            return std::nullopt;
    }
    for (const Source* source : rows.sources) {
        if (!unnested(*source) && is_outer(outer_sources(*source), rows))
            return std::nullopt;
    }
    Correlation correlation;
    for (const Scalar* condition : conditions(rows)) {
        if (!place(condition, rows, correlation))
            return std::nullopt;
    }
    if (correlation.links.empty() && correlation.outer.empty())
        return std::nullopt;
    return correlation;
}

const Scalar* Unnester::relink(const Correlation::Link& link, const Scalar* inner) {
    const Scalars& arguments = link.equality->arguments;
    return algebra_.compare_with(inner, arguments[2]->text, arguments[1 - link.inner_side]);
}

}  // namespace xq
