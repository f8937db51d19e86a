INSERT INTO books (title, author, price_cents, year, description) VALUES
    ('Pride and Prejudice', 'Jane Austen', 999, 1813, 'Five sisters and two first impressions.'),
    ('Frankenstein', 'Mary Shelley', 850, 1818, 'A student regrets his project.'),
    ('Moby-Dick', 'Herman Melville', 1425, 1851, NULL),
    ('红楼梦', '曹雪芹', 2400, 1791, NULL);

INSERT INTO coupons (code, percent_off) VALUES ('WELCOME10', 10);
