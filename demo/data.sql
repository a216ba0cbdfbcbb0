-- A small bookshop, for the demo and the manual's examples. Prices and reviews are made up.
CREATE TABLE authors (
    id      int PRIMARY KEY,
    name    text NOT NULL,
    born    date,
    country text
);
CREATE TABLE books (
    id        int PRIMARY KEY,
    author_id int NOT NULL REFERENCES authors,
    title     text NOT NULL,
    year      int NOT NULL,
    price     numeric(6,2)
);
CREATE TABLE reviews (
    id      int PRIMARY KEY,
    book_id int NOT NULL REFERENCES books,
    stars   int NOT NULL CHECK (stars BETWEEN 1 AND 5),
    comment text
);

INSERT INTO authors VALUES
    (1, 'Jane Austen', '1775-12-16', 'England'),
    (2, 'Mary Shelley', '1797-08-30', 'England'),
    (3, 'Karel Čapek', '1890-01-09', 'Czechoslovakia'),
    (4, 'Homer', NULL, NULL);
INSERT INTO books VALUES
    (1, 1, 'Emma', 1815, 9.50),
    (2, 1, 'Pride & Prejudice', 1813, 8.99),
    (3, 2, 'Frankenstein', 1818, 7.25),
    (4, 2, 'The Last Man', 1826, NULL),
    (5, 3, 'War with the Newts', 1936, 12.00);
INSERT INTO reviews VALUES
    (1, 1, 4, 'Sly and warm'),
    (2, 2, 5, 'Read it twice'),
    (3, 2, 4, NULL),
    (4, 3, 5, 'Sadder than the films'),
    (5, 5, 3, NULL);
ANALYZE authors, books, reviews;
