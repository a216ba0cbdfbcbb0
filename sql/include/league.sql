\set ECHO none
-- Ties, NULLs, a team without players and a player without a team; stored out of key order.
CREATE TABLE teams (id int PRIMARY KEY, name text NOT NULL, city text);
INSERT INTO teams VALUES (4, 'red', 'Rome'), (2, 'blue', 'Oslo'), (3, 'green', NULL), (1, 'red', 'Oslo');
CREATE TABLE players (id int PRIMARY KEY, team int REFERENCES teams, name text NOT NULL, score int, pay numeric(6,2));
INSERT INTO players VALUES
    (7, 4,    'ann', NULL, NULL),
    (6, 2,    'fay', 5,    0.10),
    (5, NULL, 'eve', 20,   4.00),
    (4, 1,    'dee', 30,   1.50),
    (3, 2,    'cy',  10,   NULL),
    (2, 1,    'Bob', NULL, 2.25),
    (1, 1,    'ann', 10,   1.50);
CREATE TABLE goals (player int REFERENCES players, minute int, PRIMARY KEY (player, minute));
INSERT INTO goals VALUES (6, 45), (1, 80), (4, 45), (1, 5);
ANALYZE teams, players, goals;
\set ECHO all
