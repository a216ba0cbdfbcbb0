// Makes a model of elements fit for XML Schema, where each child must match one particle without looking
// ahead.
#pragma once

#include "schema/write/model.h"

namespace xq {

// Elements that one particle stands for must be one item in the model. An item without a name matches all.
// The result allows at least as much.
Model deterministic(const Model& elements);

}  // namespace xq
