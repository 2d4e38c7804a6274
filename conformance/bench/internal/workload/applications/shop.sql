-- A web shop, as an ORM would lay it out: integer keys, foreign keys, and an index on each of those.
CREATE TABLE customers (id INTEGER PRIMARY KEY, email TEXT NOT NULL UNIQUE, country TEXT, referrer_id INTEGER REFERENCES customers, created_at DATETIME);
CREATE TABLE categories (id INTEGER PRIMARY KEY, parent_id INTEGER REFERENCES categories, name TEXT);
CREATE TABLE products (id INTEGER PRIMARY KEY, category_id INTEGER REFERENCES categories, name TEXT, price REAL, deleted_at DATETIME);
CREATE TABLE orders (id INTEGER PRIMARY KEY, customer_id INTEGER REFERENCES customers, status TEXT, placed_at DATETIME);
CREATE TABLE order_items (id INTEGER PRIMARY KEY, order_id INTEGER REFERENCES orders, product_id INTEGER REFERENCES products, quantity INTEGER, price REAL);
CREATE TABLE reviews (id INTEGER PRIMARY KEY, product_id INTEGER REFERENCES products, customer_id INTEGER REFERENCES customers, stars INTEGER);
INSERT INTO customers SELECT i, 'c' || a || '.' || i || '@example.com', 'country ' || (b % 40 * (c % 40) / 40), iif(i > 9 AND a % 3 = 0, b % i, NULL),
  datetime(1600000000 + i * 900, 'unixepoch') FROM dice WHERE i < {n};
INSERT INTO categories SELECT i, iif(i > 0, (i - 1) / 6, NULL), 'category ' || i FROM dice WHERE i < 259;
INSERT INTO products SELECT i, a % 259, 'product ' || b, (100 + c % 20000) / 100.0, iif(a % 20 = 0, '2022-01-01 00:00:00', NULL) FROM dice WHERE i < {n} / 2;
INSERT INTO orders SELECT i, a % {n}, CASE WHEN b % 50 = 0 THEN 'open' WHEN b % 10 = 1 THEN 'cancelled' ELSE 'shipped' END,
  datetime(1640000000 + i * 60000000 / ({n} * 10), 'unixepoch') FROM dice WHERE i < {n} * 10;
INSERT INTO order_items SELECT i, i / 4, a % ({n} / 2) * (b % 1000) / 1000, 1 + c % 4, (100 + b % 20000) / 100.0 FROM dice;
INSERT INTO reviews SELECT i, b % ({n} / 2) * (a % 1000) / 1000, c % {n}, 1 + a % 5 FROM dice WHERE i < {n} * 4;
CREATE INDEX products_category ON products (category_id);
CREATE INDEX orders_customer ON orders (customer_id);
CREATE INDEX orders_placed ON orders (placed_at);
CREATE INDEX items_order ON order_items (order_id);
CREATE INDEX items_product ON order_items (product_id);
CREATE INDEX reviews_product ON reviews (product_id);
CREATE INDEX reviews_customer ON reviews (customer_id);

-- name: order_history
SELECT o.id, o.placed_at, (SELECT sum(quantity * price) FROM order_items WHERE order_id = o.id) FROM orders o
WHERE o.customer_id = ? ORDER BY o.placed_at DESC, o.id LIMIT 5;

-- name: order_as_json
SELECT json_object('id', o.id, 'items', (SELECT json_group_array(json_object('name', p.name, 'quantity', i.quantity) ORDER BY i.id)
  FROM order_items i JOIN products p ON p.id = i.product_id WHERE i.order_id = o.id)) FROM orders o WHERE o.id = ?;

-- name: bought_together
SELECT b.product_id, count(*) AS n FROM order_items a JOIN order_items b ON b.order_id = a.order_id AND b.product_id <> a.product_id
WHERE a.product_id = ?1 / 2 GROUP BY b.product_id ORDER BY n DESC, b.product_id LIMIT 5;

-- name: category_page
SELECT p.id, p.name, avg(r.stars), count(r.id) FROM products p LEFT JOIN reviews r ON r.product_id = p.id
WHERE p.category_id = ?1 % 259 AND p.deleted_at IS NULL GROUP BY p.id ORDER BY p.price, p.id LIMIT 20;

-- name: newest_open_orders
SELECT o.id, c.email FROM orders o JOIN customers c ON c.id = o.customer_id WHERE o.status = 'open' ORDER BY o.placed_at DESC LIMIT 25 OFFSET 50;

-- name: breadcrumbs
WITH RECURSIVE up(id, parent_id, name, depth) AS (SELECT c.id, c.parent_id, c.name, 0 FROM products p JOIN categories c ON c.id = p.category_id
  WHERE p.id = ?1 / 2 UNION ALL SELECT c.id, c.parent_id, c.name, depth + 1 FROM categories c JOIN up ON c.id = up.parent_id)
SELECT name FROM up ORDER BY depth DESC;

-- name: revenue_by_month
SELECT strftime('%Y-%m', o.placed_at) AS month, count(DISTINCT o.id), sum(i.quantity * i.price) FROM orders o JOIN order_items i ON i.order_id = o.id
WHERE o.status <> 'cancelled' GROUP BY month ORDER BY month;

-- name: lapsed_customers
SELECT count(*) FROM customers c WHERE EXISTS (SELECT 1 FROM orders WHERE customer_id = c.id)
  AND c.id NOT IN (SELECT customer_id FROM orders WHERE placed_at >= '2023-07-01');

-- name: verified_reviews
SELECT r.stars, count(*) FROM reviews r WHERE EXISTS (SELECT 1 FROM orders o JOIN order_items i ON i.order_id = o.id
  WHERE o.customer_id = r.customer_id AND i.product_id = r.product_id) GROUP BY r.stars;

-- name: latest_order_of_each
SELECT o.status, count(*) FROM customers c JOIN orders o ON o.id = (SELECT id FROM orders WHERE customer_id = c.id ORDER BY placed_at DESC, id LIMIT 1)
GROUP BY o.status;
