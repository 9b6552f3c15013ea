CREATE TABLE albums (id serial PRIMARY KEY);
INSERT INTO albums SELECT FROM generate_series(1, 100);
