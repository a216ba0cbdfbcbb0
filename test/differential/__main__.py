"""Runs generated queries under every strategy, and prints a script for each disagreement."""
import argparse
import itertools
import sys

from test.differential.campaign import MOST_ORACLE_ERRORS, Tally, case, disagreements
from test.differential.compare import call
from test.differential.marks import plain
from test.differential.peer import peer_disagreements
from test.differential.stored import from_collection, stored_case, stored_disagreements

# Among fewer queries, the share of errors is mostly chance.
LEAST_QUERIES_FOR_SHARE = 200


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m test.differential", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=1000, help="how many queries")
    parser.add_argument("--first", type=int, default=0, help="the number of the first query")
    parser.add_argument("--stop-after", type=int, metavar="N", help="stop after N findings")
    parser.add_argument("--shrink", type=float, default=10, metavar="SECONDS",
                        help="the time allowed for cutting down each disagreement")
    parser.add_argument("--views", action="store_true", help="query XML views instead of base views")
    parser.add_argument("--stored", action="store_true", help="query documents stored in collections")
    parser.add_argument("--peer", action="store_true", help="make all columns text, and compare with BaseX too")
    parser.add_argument("--wide", action="store_true", help="draw on more of the language, and on more kinds of column")
    parser.add_argument("--costs", action="store_true", help="also report queries on which auto loses to in_memory")
    parser.add_argument("--least-share", type=float, default=0, metavar="SHARE",
                        help="fail unless this share of the queries, from 0 to 1, is pushed down wholly")
    parser.add_argument("--show", action="store_true", help="print the queries instead of running them")
    options = parser.parse_args()
    if options.count < 1 or options.stop_after is not None and options.stop_after < 1:
        parser.error("--count and --stop-after must be positive")
    if not 0 <= options.least_share <= 1:
        parser.error("--least-share must be from 0 to 1")
    if options.peer and (options.wide or options.costs):
        parser.error("--peer goes with neither --wide nor --costs")
    numbers = range(options.first, options.first + options.count)

    if options.show:
        for number in numbers:
            statement = (from_collection(plain(stored_case(options.seed, number, options.wide)[1])) if options.stored
                         else f"SELECT {call('xquery', case(options.seed, number, options.views, options.wide)[1])}")
            print(f"-- {number}\n{statement};\n")
        return 0

    tally = Tally()
    scripts = (stored_disagreements(options.seed, numbers, tally, options.shrink, options.wide, options.costs)
               if options.stored
               else peer_disagreements(options.seed, numbers, tally) if options.peer
               else disagreements(options.seed, numbers, tally, options.shrink, options.views, options.wide,
                                  options.costs))
    for script in itertools.islice(scripts, options.stop_after):
        print(script, flush=True)
    print(f"-- {tally}")
    if not options.peer and tally.queries >= LEAST_QUERIES_FOR_SHARE and tally.oracle_error_share > MOST_ORACLE_ERRORS:
        print(f"-- The evaluator may fail on at most {MOST_ORACLE_ERRORS:.0%} of the queries.")
        return 1
    if tally.pushed_down_share < options.least_share:
        print(f"-- At least {options.least_share:.0%} of the queries must be pushed down wholly.")
        return 1
    return 1 if tally.disagreements or tally.losses else 0


if __name__ == "__main__":
    sys.exit(main())
