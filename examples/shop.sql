-- The sample of docs/tutorial.md: a shop whose order numbers are running out.
CREATE TABLE orders (
    id serial PRIMARY KEY,
    customer text NOT NULL,
    placed_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE order_lines (
    order_id integer NOT NULL REFERENCES orders ON DELETE CASCADE,
    line integer NOT NULL,
    cents integer NOT NULL,
    PRIMARY KEY (order_id, line)
);

-- This one holds order numbers too, but has no foreign key.
CREATE TABLE emails (
    order_id integer NOT NULL,
    subject text NOT NULL
);

CREATE VIEW order_totals AS
SELECT order_id, sum(cents) AS cents FROM order_lines GROUP BY order_id;

ALTER SEQUENCE orders_id_seq RESTART 2000000001;
INSERT INTO orders (customer) SELECT 'customer ' || n % 500 FROM generate_series(1, 10000) n;
INSERT INTO order_lines (order_id, line, cents) SELECT id, line, 250 * line FROM orders, generate_series(1, 2) line;
INSERT INTO emails (order_id, subject) SELECT id, 'Thank you' FROM orders WHERE id % 2 = 0;
ANALYZE orders, order_lines, emails;
