-- +goose NO TRANSACTION
-- +goose Up
ALTER TABLE transfer ADD COLUMN currency TEXT NOT NULL DEFAULT 'EUR';
CREATE INDEX by_currency ON transfer (currency) USING BITMAP;

-- +goose Down
DROP INDEX by_currency;
ALTER TABLE transfer DROP COLUMN currency;
