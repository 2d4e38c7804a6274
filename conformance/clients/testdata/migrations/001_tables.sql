-- +goose Up
CREATE TABLE account (id INTEGER PRIMARY KEY);
CREATE TABLE transfer (sender INTEGER REFERENCES account, receiver INTEGER REFERENCES account, amount INTEGER);
INSERT INTO account VALUES (1), (2);
INSERT INTO transfer VALUES (1, 2, 5000), (2, 1, 7); -- one of them is large

-- +goose Down
DROP TABLE transfer;
DROP TABLE account;
