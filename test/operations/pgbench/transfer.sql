\set account random(0, 99)
\set amount random(-100, 100)
BEGIN;
UPDATE branches SET total = total + :amount WHERE id = :account % 10;
UPDATE accounts SET balance = balance + :amount WHERE id = :account;
COMMIT;
