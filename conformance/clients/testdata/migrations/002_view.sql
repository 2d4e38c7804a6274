-- +goose Up
CREATE MATERIALIZED VIEW large AS
SELECT sender, receiver, amount FROM transfer WHERE amount > 1000
INDEX AS FW-BW SORT BY eadj.amount;

-- +goose Down
DROP MATERIALIZED VIEW large;
