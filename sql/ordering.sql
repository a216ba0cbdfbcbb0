-- order by, and document order.
\i sql/include/setup.sql
\i sql/include/league.sql

SELECT pushed($$doc("players")/players/tuple/data(id)$$);
SELECT pushed($$for $p in doc("players")/players/tuple order by $p/name return data($p/id)$$);
SELECT pushed($$for $p in doc("players")/players/tuple order by $p/name descending return data($p/id)$$);
SELECT pushed($$for $p in doc("players")/players/tuple order by $p/team descending, $p/pay return data($p/id)$$);
SELECT statements($$for $p in doc("players")/players/tuple order by $p/name, $p/score descending return $p/id$$);
SELECT pushed($$for $p in doc("players")/players/tuple order by $p/score * -1 return data($p/id)$$);
SELECT pushed($$for $p in doc("players")/players/tuple order by string($p/score) return data($p/id)$$);
SELECT pushed($$for $p in doc("players")/players/tuple order by $p/team = 1, 0 return data($p/id)$$);
SELECT pushed($$for $p in doc("players")/players/tuple order by $p/score order by $p/team return data($p/id)$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple order by count(doc("players")/players/tuple[team = $t/id]) return data($t/id)$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple order by $t/name for $p in doc("players")/players/tuple[team = $t/id] return data($p/id)$$);
SELECT run($$reverse(doc("players")/players/tuple)/id ! data(), "|", reverse(doc("players")/players/tuple) ! data(id)$$);
SELECT run($$(for $p in doc("players")/players/tuple order by $p/name return $p)/id ! data()$$);
SELECT run($$for $t in doc("teams")/teams/tuple order by doc("players")/players/tuple[team = $t/id]/score return data($t/id)$$);
SELECT run($$(for $p in doc("players")/players/tuple order by $p/name return $p)/data(id)$$);
SELECT pushed($$for $p in doc("players")/players/tuple order by doc("teams")/teams/tuple[id = $p/team]/name return data($p/id)$$);

-- Trap: empty least
SELECT pushed($$for $p in doc("players")/players/tuple order by $p/score return data($p/id)$$);
SELECT pushed($$for $p in doc("players")/players/tuple order by $p/score descending return data($p/id)$$);
SELECT pushed($$for $p in doc("players")/players/tuple order by $p/score empty greatest return data($p/id)$$);
SELECT pushed($$declare default order empty greatest; for $p in doc("players")/players/tuple order by $p/score descending return data($p/id)$$);

-- NaN stands between the empty key and all numbers.
CREATE TABLE floats (id serial PRIMARY KEY, f float8);
INSERT INTO floats (f) VALUES (0), ('NaN'), (NULL), ('-Infinity'), ('-0');
SELECT pushed($$for $f in doc("floats")/floats/tuple order by $f/f return data($f/id)$$);
SELECT pushed($$for $f in doc("floats")/floats/tuple order by $f/f empty greatest return data($f/id)$$);

-- Trap: order needs code points, whatever the column's collation.
CREATE TABLE words (w text COLLATE "und-x-icu" PRIMARY KEY);
INSERT INTO words VALUES ('a'), ('B'), ('é'), ('z'), ('😀'), ('ﬁ');
SELECT pushed($$for $w in doc("words")/words/tuple/w order by $w return string($w)$$);
SELECT pushed($$min(doc("words")//w/string()), max(doc("words")//w/string())$$);
SELECT run($$for $w in doc("words")//w order by $w collation "http://www.w3.org/2013/collation/UCA" return string($w)$$);

-- Columns of two collations still meet once the subquery is joined in.
CREATE TABLE swedish (word text COLLATE "sv-x-icu" PRIMARY KEY);
CREATE TABLE english (word text COLLATE "en-x-icu", n int);
INSERT INTO swedish VALUES ('a'), ('b');
INSERT INTO english VALUES ('a', 1), ('a', 2);
SELECT pushed('for $s in doc("swedish")/swedish/tuple return count(doc("english")/english/tuple[word = $s/word])');
