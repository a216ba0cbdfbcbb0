// The passes, in the order in which they run. Each has the file of its name in passes/, which states its
// identity and its precondition. There is no guard, since this is included once for each meaning of XQ_PASS.
XQ_PASS(bind_host_values)
XQ_PASS(prune_outputs)
XQ_PASS(drop_unread_lookups)
XQ_PASS(lift_lone_aggregate)
XQ_PASS(join_unique_matches)
XQ_PASS(unnest_inputs)
XQ_PASS(unnest_aggregates)
XQ_PASS(limit_numbered_rows)
XQ_PASS(drop_arrival_order)
XQ_PASS(drop_needless_sort)
