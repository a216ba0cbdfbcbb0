-- Conditions, which SQL must decide as XQuery does.
\i sql/include/setup.sql
\i sql/include/league.sql

SELECT statements($$doc("players")/players/tuple[score >= 10 and (name = "ann" or not(team = 1))]/name$$);
SELECT pushed($$doc("players")/players/tuple[score >= 10 and (name = "ann" or not(team = 1))]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[score = (5, 30)]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[score != (10, 10)]/data(id)$$);
SELECT run($$doc("players")/players/tuple[score = ()]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[id = (2 to 4)]/data(id)$$);
SELECT run($$doc("players")/players/tuple[(id, score) = 5]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[score eq 10][pay]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[score < 10.5 and score > 5e0]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[id < 99999999999999999999 and id > 6]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[score * pay > 40]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[if (team = 1) then score > 10 else empty(pay)]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple/name[. = "cy"]/../data(id)$$);
SELECT pushed($$doc("players")/players/tuple[name/text() = "cy"]/data(id)$$);
SELECT run($$doc("players")/players/tuple[id/text() = "id" or id/text() = ("01", "1) OR (true")]/data(id)$$);
SELECT pushed($$doc("players")//tuple[string-length(name) = 2 or substring(name, 2, 1) = "v"]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[concat(name, score) = ("Bob", "cy10")]/data(id)$$);
SELECT run($$doc("players")/players/tuple[matches(name, "^[a-c]", "i") and team = 1]/data(id)$$);
SELECT statements($$doc("players")/players/tuple[matches(name, "^[a-c]", "i") and team = 1]/id$$);
SELECT pushed($$declare function local:good($p) { $p/score > 10 }; doc("players")/players/tuple[local:good(.)]/data(id)$$);

-- Trap: !=, not(), every and contains($absent, "") under NULL
SELECT pushed($$doc("players")/players/tuple[score != 10]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[not(score = 10)]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[not(score != 10)]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[not(score > 10 or pay > 2)]/data(id)$$);
SELECT pushed($$doc("players")/players/tuple[(score = 10) = false()]/data(id)$$);
SELECT run($$doc("players")/players/tuple[(score eq 10) = false()]/data(id)$$);
SELECT pushed($$doc("teams")/teams/tuple[contains(city, "")]/data(id)$$);
SELECT pushed($$doc("teams")/teams/tuple[starts-with("Oslo fjord", city)]/data(id)$$);
SELECT pushed($$doc("teams")/teams/tuple[not(ends-with(city, "o"))]/data(id)$$);
SELECT pushed($$doc("teams")/teams/tuple[string(city) = ""]/data(id)$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple where every $p in doc("players")/players/tuple[team = $t/id] satisfies $p/score > 0 return data($t/id)$$);
SELECT pushed($$for $t in doc("teams")/teams/tuple where some $p in doc("players")/players/tuple[team = $t/id] satisfies not($p/score > 0) return data($t/id)$$);
SELECT pushed($$doc("teams")/teams/tuple[not(id = doc("players")/players/tuple/team)]/data(id)$$);

-- Trap: %, _ and \ in LIKE
CREATE TABLE words (id serial PRIMARY KEY, w text, icu text COLLATE "und-x-icu" GENERATED ALWAYS AS (w) STORED);
INSERT INTO words (w) VALUES ('100%'), ('a_b'), ('a\b'), ('ab'), ('B'), ('ß'), ('é'), ('');
SELECT pushed($$doc("words")/words/tuple[contains(w, "%")]/w$$);
SELECT pushed($$doc("words")/words/tuple[starts-with(w, "a_")]/w$$);
SELECT pushed($$doc("words")/words/tuple[ends-with(w, "\b")]/w$$);
SELECT pushed($$doc("words")/words/tuple[contains(w, $part)]/w$$, '{"part": "\\"}');
SELECT pushed($$doc("words")/words/tuple[starts-with("axb abc", w)]/w$$);
SELECT pushed($$doc("words")/words/tuple[not(w/text())]/id$$);

-- Trap: upper-case("ß")
SELECT run($$doc("words")/words/tuple[upper-case(w) = ("SS", "É")]/w$$);

-- Trap: collations. Equality keeps the column's, and so its index; a range needs code points.
SELECT statements($$doc("words")/words/tuple[icu = "B" or icu > "b"]/id$$);
SELECT pushed($$doc("words")/words/tuple[icu > "A" and icu < "a"]/w$$);
CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
CREATE TABLE logins (name text COLLATE caseless PRIMARY KEY, padded char(5));
INSERT INTO logins VALUES ('Ann', 'a'), ('b', 'b');
SELECT pushed($$count(doc("logins")/logins/tuple[name = "ann"]), count(doc("logins")/logins/tuple[contains(name, "A")])$$);
SELECT pushed($$count(for $l in doc("logins")/logins/tuple, $w in doc("words")/words/tuple where $l/name = $w/icu return 1)$$);
SELECT run($$count(doc("logins")/logins/tuple[padded = "a"]), count(doc("logins")/logins/tuple[padded = "a "])$$);
SELECT run($$declare default collation "http://www.w3.org/2013/collation/UCA?strength=primary"; doc("words")/words/tuple[w = ("b", "e")]/w$$);

-- Trap: integer overflow and division; rounding
CREATE TABLE numbers (id serial PRIMARY KEY, i int, big bigint, d numeric, f float8);
INSERT INTO numbers (i, big, d, f) VALUES
    (2147483647, 9223372036854775807, 2.5, 2.5), (-2147483648, -9223372036854775808, -2.5, -2.5), (-7, 0, 'NaN', 'NaN'), (7, 2, 0.5, 1e308);
SELECT pushed($$doc("numbers")/numbers/tuple[i + i > 0 and big * big > 4]/data(id)$$);
SELECT pushed($$doc("numbers")/numbers/tuple[-big > 0 and abs(i) > 0 and big idiv -1 > 0]/data(id)$$);
SELECT pushed($$doc("numbers")/numbers/tuple[i div 2 = 3.5 or (i idiv 2 = -3 and i mod 2 = -1)]/data(id)$$);
SELECT pushed($$doc("numbers")/numbers/tuple[i div 3 = 2.333333333333333333]/data(id)$$);
SELECT pushed($$doc("numbers")/numbers/tuple[round(d) = (-2, 1)]/data(id)$$);
SELECT run($$doc("numbers")/numbers/tuple[round(f) = (-2, 3)]/data(id)$$);
SELECT run($$doc("numbers")/numbers/tuple[round-half-to-even(d) = (2, 0)]/data(id)$$);
SELECT run($$doc("numbers")/numbers/tuple[f * 10 = xs:double("INF")]/data(id)$$);
SELECT run($$doc("numbers")/numbers/tuple[f div 0 < 0]/data(id)$$);
SELECT pushed($$doc("numbers")/numbers/tuple[f > 0 and d > 0]/data(id)$$);
SELECT pushed($$doc("numbers")/numbers/tuple[f != f and not(d = d)]/data(id)$$);

-- Trap: a cast that SQL evaluates before the condition that guards it
CREATE TABLE settings (id serial PRIMARY KEY, kind text, value text);
INSERT INTO settings (kind, value) VALUES ('word', 'ten'), ('number', '10'), ('number', ' 5 ');
SELECT run($$doc("settings")/settings/tuple[kind = "number"][xs:integer(value) > 7]/data(id)$$);
SELECT run($$for $s in doc("settings")/settings/tuple where $s/value castable as xs:integer where $s/value < 7 return data($s/id)$$);
SELECT run($$doc("settings")/settings/tuple[if (kind = "number") then value > 7 else false()]/data(id)$$);
SELECT run($$doc("numbers")/numbers/tuple[big != 0][i div big > 3]/data(id)$$);
SELECT run($$doc("settings")/settings/tuple[value > 7]/data(id)$$);

-- Seconds keep their fraction.
CREATE TABLE moments (id serial PRIMARY KEY, at timestamptz);
INSERT INTO moments (at) VALUES ('2020-01-01 10:00:12.5+05:45'), ('2020-01-01 10:00:12+00'), (NULL);
SELECT pushed($$doc("moments")/moments/tuple[string(seconds-from-dateTime(at)) = "12.5"]/id$$);
CREATE TABLE alarms (id serial PRIMARY KEY, at time);
INSERT INTO alarms (at) VALUES ('06:30:59.25'), ('24:00:00'), (NULL);
SELECT pushed($$sum(doc("alarms")/alarms/tuple/seconds-from-time(at))$$);
