//! Delimited text: commas, semicolons, tabs, bars or spaces.

use std::borrow::Cow;

use csv_core::{ReadRecordResult, Reader, ReaderBuilder};

use crate::error::{listed, quoted};
use crate::table::header::{Candidate, Head, Row};
use crate::table::text::{Lines, number};
use crate::table::{Judge, Table};
use crate::{Remedy, SitesError};

pub const DELIMITERS: &[u8] = b"\t;,| ";
const COMMENT_MARKS: [&str; 3] = ["#", "//", "!"];
/// A spreadsheet's errors start like comments, but their rows are data.
const CELL_ERRORS: [&str; 4] = ["#N/A", "#REF!", "#VALUE!", "#NAME?"];
/// The header is looked for among this many rows, and as many comments.
const HEAD_ROWS: usize = 60;
const HEAD_BYTES: usize = 1 << 20;

/// How a text is cut into cells.
#[derive(Clone, Copy)]
struct Dialect {
    delimiter: u8,
    has_comments: bool,
}

impl Dialect {
    /// Runs of spaces and tabs separate cells as one space does.
    fn prepared(self, text: &str) -> Cow<'_, str> {
        if self.delimiter == b' ' && text.contains('\t') {
            text.replace('\t', " ").into()
        } else {
            text.into()
        }
    }
}

/// What follows the mark, if a line starts with one.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start_matches(' ');
    let mark = COMMENT_MARKS.iter().find(|&mark| line.starts_with(mark))?;
    (!CELL_ERRORS.iter().any(|error| line.starts_with(error)))
        .then(|| line.trim_start_matches(mark))
}

/// Cuts one row at a time into cells.
struct Cutter {
    reader: Reader,
    delimiter: u8,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    count: usize,
}

impl Cutter {
    fn new(delimiter: u8) -> Self {
        let reader = ReaderBuilder::new().delimiter(delimiter).build();
        Self { reader, delimiter, bytes: vec![0; 256], ends: vec![0; 16], count: 0 }
    }

    /// Cuts the row at the start of `text`, and returns its length.
    fn cut(&mut self, text: &str) -> usize {
        let (mut taken, mut written) = (0, 0);
        self.count = 0;
        loop {
            let (bytes, ends) = (&mut self.bytes[written..], &mut self.ends[self.count..]);
            let (result, read, wrote, cells) =
                self.reader.read_record(&text.as_bytes()[taken..], bytes, ends);
            (taken, written, self.count) = (taken + read, written + wrote, self.count + cells);
            match result {
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputFull => self.bytes.resize(2 * self.bytes.len(), 0),
                ReadRecordResult::OutputEndsFull => self.ends.resize(2 * self.ends.len(), 0),
                ReadRecordResult::Record | ReadRecordResult::End => return taken,
            }
        }
    }

    fn raw_cells(&self) -> impl Iterator<Item = &str> + Clone {
        let ends = &self.ends[..self.count];
        // Only ASCII marks were taken out of valid text.
        let row = str::from_utf8(&self.bytes[..*ends.last().unwrap_or(&0)]).unwrap_or_default();
        ends.iter().scan(0, |start, &end| row.get(std::mem::replace(start, end)..end))
    }

    fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        let by_spaces = self.delimiter == b' ';
        (self.raw_cells().filter(move |cell| !by_spaces || !cell.is_empty()))
            .enumerate()
            .take_while(move |&(column, cell)| {
                !by_spaces || column == 0 || !COMMENT_MARKS.contains(&cell)
            })
            .map(|(_, cell)| unquoted(cell))
    }
}

/// A space before its opening quote leaves a cell's quotes in place.
fn unquoted(cell: &str) -> &str {
    if matches!(cell.as_bytes(), [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic())
    {
        return cell;
    }
    let inner =
        cell.strip_prefix(' ').and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"'));
    inner.unwrap_or(cell.trim())
}

/// A row as it stands in the text; of a comment, what follows its mark.
struct RawRow<'a> {
    line: usize,
    text: &'a str,
    is_comment: bool,
}

/// The rows of a text that are not empty.
struct Rows<'a> {
    text: &'a str,
    offset: usize,
    lines: Lines<'a>,
    has_comments: bool,
    /// Holds the cells of the latest row, unless that was a comment.
    cutter: Cutter,
}

impl<'a> Rows<'a> {
    fn new(text: &'a str, Dialect { delimiter, has_comments }: Dialect) -> Self {
        let (lines, cutter) = (Lines::new(text), Cutter::new(delimiter));
        Self { text, offset: 0, lines, has_comments, cutter }
    }

    fn next(&mut self) -> Option<RawRow<'a>> {
        loop {
            let rest = self.text[self.offset..].trim_start_matches(['\r', '\n', '\u{feff}']);
            if rest.is_empty() {
                return None;
            }
            self.offset = self.text.len() - rest.len();
            let line = self.lines.at(self.offset);
            // A comment ends with its line, whatever quotes it holds.
            if let Some(after_mark) = comment(rest).filter(|_| self.has_comments) {
                let text = after_mark.split(['\r', '\n']).next()?;
                self.offset = self.text.len() - after_mark.len() + text.len();
                return Some(RawRow { line, text, is_comment: true });
            }
            let length = self.cutter.cut(rest);
            self.offset += length;
            if rest.as_bytes()[0].is_ascii_alphanumeric()
                || self.cutter.cells().any(|cell| !cell.is_empty())
            {
                return Some(RawRow { line, text: &rest[..length], is_comment: false });
            }
        }
    }
}

fn head(text: &str, dialect: Dialect) -> Vec<Row> {
    let text = dialect.prepared(&text[..text.floor_char_boundary(HEAD_BYTES)]);
    let (mut reader, mut rows, mut records) = (Rows::new(&text, dialect), Vec::<Row>::new(), 0);
    while let Some(RawRow { line, text, is_comment }) =
        reader.next().filter(|_| records < HEAD_ROWS)
    {
        let cells = if is_comment {
            let mut cutter = Cutter::new(dialect.delimiter);
            cutter.cut(text);
            cutter.cells().map(String::from).collect()
        } else {
            reader.cutter.cells().map(String::from).collect()
        };
        if records == 0 && rows.len() == HEAD_ROWS {
            rows.remove(0);
        }
        if !is_comment || rows.len() < 2 * HEAD_ROWS {
            rows.push(Row { line, cells, is_comment, starts_quoted: text.starts_with('"') });
        }
        records += usize::from(!is_comment);
    }
    rows
}

/// The reading of the first rows that the judge likes best.
fn best_reading(text: &str, delimiters: &[u8], judge: Judge) -> Option<(Dialect, Candidate)> {
    let best = |has_comments: bool| {
        let readings = delimiters.iter().flat_map(|&delimiter| {
            let dialect = Dialect { delimiter, has_comments };
            let head = Head { rows: head(text, dialect), delimiter, judge };
            Vec::from_iter(head.candidates().map(|candidate| (dialect, candidate)))
        });
        readings.reduce(|best, next| if next.1.beats(&best.1) { next } else { best })
    };
    // Where every row below the first starts with a mark, as in `#17`, it belongs to the ids.
    let mut rows = text.split(['\r', '\n']).filter(|line| !line.trim().is_empty()).skip(1);
    let all_marked = rows.clone().next().is_some() && rows.all(|line| comment(line).is_some());
    best(!all_marked)
}

/// A cell over several lines is fine if it is properly quoted. Returns whether its later lines
/// look like rows all the same.
fn check_quotes(row: &RawRow, cutter: &Cutter, width: usize) -> Result<bool, SitesError> {
    let mut hides_rows = false;
    for cell in cutter.raw_cells().filter(|cell| cell.contains(['\r', '\n'])) {
        // Spaces may follow the closing quote.
        let is_quoted =
            |cell: &str| row.text.contains(&format!("\"{}\"", cell.replace('"', "\"\"")));
        if !is_quoted(cell) && !is_quoted(cell.trim_end_matches(' ')) {
            let cause = format!("a quote is not closed, in {}", quoted(cell));
            return Err(SitesError::new(cause).at(row.line));
        }
        hides_rows |= cell.split(['\r', '\n']).skip(1).any(|line| {
            let cells = line.split(char::from(cutter.delimiter));
            cells.clone().count() == width && cells.filter_map(number).count() >= 2
        });
    }
    Ok(hides_rows)
}

pub fn read(text: &str, delimiters: &[u8], judge: Judge) -> Result<Table, SitesError> {
    let Some((dialect, Candidate { header, .. })) = best_reading(text, delimiters, judge) else {
        let Some(first) = text.split(['\n', '\r']).find(|line| !line.trim().is_empty()) else {
            return Err(SitesError::new("the file is empty"));
        };
        let cause = format!(
            "no header names the columns that are needed; the file starts with {}",
            quoted(first)
        );
        return Err(SitesError::new(cause).at(Lines::new(text).at(0)).settled_by(Remedy::Columns));
    };
    let text = dialect.prepared(text);
    let (mut rows, mut table) = (Rows::new(&text, dialect), header.empty_table(dialect.delimiter));
    let (mut titles, mut comments, mut doubtful) = (0, Vec::new(), Vec::new());
    while let Some(row) = rows.next() {
        if row.is_comment {
            comments.extend(Some(row.line).filter(|&line| line != header.line));
        } else if header.precedes(row.line) {
            if row.text.contains('"') && check_quotes(&row, &rows.cutter, table.width)? {
                doubtful.push(row.line);
            }
            header.add_row(&mut table, row.line, rows.cutter.cells())?;
        } else {
            titles += usize::from(row.line < header.line);
        }
    }
    if titles > 0 {
        table
            .notices
            .push(format!("Took the {titles} row(s) above line {} as a title.", header.line));
    }
    if !comments.is_empty() {
        let (count, lines) = (comments.len(), listed(comments));
        table.notices.push(format!("Left out {count} commented row(s), at line(s) {lines}."));
    }
    if !doubtful.is_empty() {
        table.notices.push(format!(
            "A quoted cell at line(s) {} takes in lines that look like rows; check its quotes.",
            listed(doubtful)
        ));
    }
    Ok(table)
}
