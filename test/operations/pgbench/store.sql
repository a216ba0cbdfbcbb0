-- New names add columns to the inferred collection, and repeated ones move to tables.
\set uri random(1, 5)
\set n random(1, 30)
\set name random(1, 40)
\set times random(0, 2)
SET client_min_messages = warning;
CALL store('declared', :uri, :n, '');
CALL store('inferred', :uri, :n, repeat('<x' || :name || '>y</x' || :name || '>', :times));
