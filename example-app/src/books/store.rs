//! The SQL for books and their covers.

use rusqlite::{Connection, OptionalExtension, Result, Row, params};

use super::model::{Book, BookChanges, NewBook};
use crate::stored_file::StoredFile;

const SELECT: &str =
    "SELECT *, EXISTS (SELECT 1 FROM covers WHERE book_id = books.id) AS has_cover FROM books";

/// Unlike `LIKE`, `instr` gives `%` and `_` no meaning.
const MATCHES: &str = "instr(lower(title), lower(?1)) OR instr(lower(author), lower(?1))";

pub struct Page {
    pub books: Vec<Book>,
    /// The matches on all pages.
    pub total: i64,
}

pub fn search(db: &Connection, text: &str, offset: u32, limit: u32) -> Result<Page> {
    let count = format!("SELECT count(*) FROM books WHERE {MATCHES}");
    let page = format!("{SELECT} WHERE {MATCHES} ORDER BY id DESC LIMIT ?2 OFFSET ?3");
    Ok(Page {
        total: db.query_one(&count, [text], |row| row.get(0))?,
        books: db
            .prepare(&page)?
            .query_map(params![text, limit, offset], book_from_row)?
            .collect::<Result<_>>()?,
    })
}

/// The first `limit` books with a greater id.
pub fn after(db: &Connection, id: i64, limit: u32) -> Result<Vec<Book>> {
    db.prepare(&format!("{SELECT} WHERE id > ? ORDER BY id LIMIT ?"))?
        .query_map(params![id, limit], book_from_row)?
        .collect()
}

pub fn newest_id(db: &Connection) -> Result<i64> {
    db.query_one("SELECT coalesce(max(id), 0) FROM books", [], |row| {
        row.get(0)
    })
}

pub fn find(db: &Connection, id: i64) -> Result<Option<Book>> {
    get(db, id).optional()
}

pub fn insert(db: &Connection, book: &NewBook, cover: Option<&StoredFile>) -> Result<Book> {
    db.execute(
        "INSERT INTO books (title, author, price_cents, year, description) VALUES (?, ?, ?, ?, ?)",
        params![
            book.title,
            book.author,
            book.price_cents,
            book.year,
            book.description
        ],
    )?;
    let id = db.last_insert_rowid();
    if let Some(cover) = cover {
        set_cover(db, id, cover)?;
    }
    get(db, id)
}

pub fn update(db: &Connection, id: i64, changes: BookChanges) -> Result<Option<Book>> {
    let Some(book) = find(db, id)? else {
        return Ok(None);
    };
    let book = changes.apply(book);
    db.execute(
        "UPDATE books SET title = ?, author = ?, price_cents = ?, year = ?, description = ?
         WHERE id = ?",
        params![
            book.title,
            book.author,
            book.price_cents,
            book.year,
            book.description,
            id
        ],
    )?;
    Ok(Some(book))
}

/// Returns how many of the books existed.
pub fn delete(db: &Connection, ids: &[i64]) -> Result<usize> {
    let mut delete = db.prepare("DELETE FROM books WHERE id = ?")?;
    ids.iter().map(|id| delete.execute([id])).sum()
}

/// Does nothing if there is no such book.
pub fn set_cover(db: &Connection, id: i64, cover: &StoredFile) -> Result<()> {
    db.execute(
        "REPLACE INTO covers (book_id, name, content_type, bytes)
         SELECT id, ?, ?, ? FROM books WHERE id = ?",
        params![cover.name, cover.content_type, cover.bytes, id],
    )?;
    Ok(())
}

pub fn cover(db: &Connection, id: i64) -> Result<Option<StoredFile>> {
    let sql = "SELECT * FROM covers WHERE book_id = ?";
    db.query_one(sql, [id], StoredFile::from_row).optional()
}

fn get(db: &Connection, id: i64) -> Result<Book> {
    db.query_one(&format!("{SELECT} WHERE id = ?"), [id], book_from_row)
}

fn book_from_row(row: &Row) -> Result<Book> {
    Ok(Book {
        id: row.get("id")?,
        title: row.get("title")?,
        author: row.get("author")?,
        price_cents: row.get("price_cents")?,
        year: row.get("year")?,
        description: row.get("description")?,
        has_cover: row.get("has_cover")?,
    })
}
