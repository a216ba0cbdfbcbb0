-- The server lets only one session at a time replace a function.
\set edition random(1, 1000000)
SELECT pg_advisory_lock(1);
CALL define_bank(:edition);
ALTER TABLE accounts ALTER balance SET DEFAULT :edition;
CREATE INDEX spare_index ON accounts (branch);
DROP INDEX spare_index;
CLUSTER branches USING branches_pkey;
SELECT pg_advisory_unlock(1);
