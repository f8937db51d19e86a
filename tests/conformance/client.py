"""Calls the example through the client that openapi-python-client made of its document."""

import sys
from io import BytesIO

from bookshop import AuthenticatedClient, Client, models
from bookshop.api.books import books_cover, books_create, books_set_cover
from bookshop.api.orders import orders_place
from bookshop.api.users import users_create_token, users_me, users_register
from bookshop.types import File

url, account = sys.argv[1], {"email": "python@example.com", "password": "correct-horse"}
anyone = Client(url)
users_register.sync(client=anyone, body=models.NewUser(name="Py", **account))
token = users_create_token.sync(client=anyone, body=models.Login(**account)).data.token
shop = AuthenticatedClient(url, token=token)
assert users_me.sync(client=shop).data.email == account["email"]

book = books_create.sync(client=shop, body=models.NewBook(title="Villette", author="C. Brontë", price_cents=800))
assert isinstance(book, models.Book), book

png = b"\x89PNG\r\n\x1a\n" + bytes(range(256))
cover = models.BooksSetCoverBody(cover=File(BytesIO(png), "cover.png", "image/png"))
assert books_set_cover.sync(book.id, client=shop, body=cover).has_cover
assert books_cover.sync(book.id, client=shop).payload.read() == png

address = models.AddressInput(street="1 Rue Haute", city="Lyon", country="FR")
order = models.NewOrder(address=address, lines=[models.NewLine(book_id=book.id, quantity=2)])
assert orders_place.sync(client=shop, body=order, x_request_id="py-1").total_cents == 1600
refusal = orders_place.sync(client=shop, body=order, x_request_id="py-1")
assert isinstance(refusal, models.Problem) and refusal.kind == "already_placed", refusal

print(f"Signed in, created book {book.id}, moved its cover both ways, and read a typed error.")
