-- Money is in whole cents and times are in Unix seconds.
-- AUTOINCREMENT keeps the id of a deleted row from being given out again.

CREATE TABLE books (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    title       TEXT NOT NULL,
    author      TEXT NOT NULL,
    price_cents INTEGER NOT NULL,
    year        INTEGER,
    description TEXT
) STRICT;

CREATE TABLE covers (
    book_id      INTEGER PRIMARY KEY REFERENCES books ON DELETE CASCADE,
    name         TEXT,
    content_type TEXT NOT NULL,
    bytes        BLOB NOT NULL
) STRICT;

CREATE TABLE users (
    id            INTEGER PRIMARY KEY AUTOINCREMENT,
    email         TEXT NOT NULL UNIQUE,
    name          TEXT NOT NULL,
    password_hash TEXT NOT NULL -- a PHC string, which names its algorithm and costs
) STRICT;

CREATE TABLE sessions (
    token_hash BLOB PRIMARY KEY, -- SHA-256, so a copy of this file signs nobody in
    user_id    INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    expires_at INTEGER NOT NULL
) STRICT;

CREATE TABLE coupons (
    code        TEXT PRIMARY KEY,
    percent_off INTEGER NOT NULL CHECK (percent_off BETWEEN 1 AND 100)
) STRICT;

CREATE TABLE orders (
    id             INTEGER PRIMARY KEY AUTOINCREMENT,
    user_id        INTEGER NOT NULL REFERENCES users,
    request_id     TEXT NOT NULL,
    channel        TEXT NOT NULL,
    street         TEXT NOT NULL,
    city           TEXT NOT NULL,
    country        TEXT NOT NULL,
    coupon         TEXT,
    discount_cents INTEGER NOT NULL,
    total_cents    INTEGER NOT NULL,
    placed_at      INTEGER NOT NULL DEFAULT (unixepoch()),
    UNIQUE (user_id, request_id)
) STRICT;

-- A line copies the title and price, so it outlives any change to its book.
CREATE TABLE order_lines (
    order_id         INTEGER NOT NULL REFERENCES orders ON DELETE CASCADE,
    position         INTEGER NOT NULL,
    book_id          INTEGER NOT NULL,
    title            TEXT NOT NULL,
    quantity         INTEGER NOT NULL,
    unit_price_cents INTEGER NOT NULL,
    PRIMARY KEY (order_id, position)
) STRICT;

CREATE TABLE receipts (
    order_id     INTEGER PRIMARY KEY REFERENCES orders ON DELETE CASCADE,
    name         TEXT,
    content_type TEXT NOT NULL,
    bytes        BLOB NOT NULL
) STRICT;

CREATE TABLE offers (
    book_id     INTEGER NOT NULL REFERENCES books ON DELETE CASCADE,
    partner     TEXT NOT NULL,
    price_cents INTEGER NOT NULL,
    offered_at  INTEGER NOT NULL,
    PRIMARY KEY (book_id, partner)
) STRICT;
