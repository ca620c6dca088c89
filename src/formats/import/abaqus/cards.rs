//! An input deck as keywords with their parameters and data lines, includes followed.

use crate::error::Result;
use crate::formats::import::text::{self, SourceLine, TextLine, excerpt};
use std::path::{Path, PathBuf};

/// Enough for any real deck, and few enough to stop files that include each other.
const MAX_INCLUDES: usize = 200;

#[derive(Debug)]
pub(super) struct Card {
    pub at: SourceLine,
    /// As written, for messages.
    pub title: String,
    /// In lower case, without blanks.
    pub keyword: String,
    parameters: Vec<(String, String)>,
    pub data: Vec<TextLine>,
}

pub(super) fn read(lines: Vec<TextLine>, path: &Path) -> Result<Vec<Card>> {
    follow(lines, path, &mut Vec::new())
}

/// The files that a deck includes, as far as it can be read; none if it is no deck.
pub(crate) fn included(path: &Path) -> Vec<PathBuf> {
    included_by(text::load(path), path)
}

/// As [`included`], as if the text were the file at `path`.
pub(crate) fn included_by_text(text: &str, path: &Path) -> Vec<PathBuf> {
    included_by(text::lines(text.as_bytes(), ""), path)
}

fn included_by(lines: Result<Vec<TextLine>>, path: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    let _ = lines.and_then(|lines| follow(lines, path, &mut files));
    files
}

fn follow(lines: Vec<TextLine>, path: &Path, files: &mut Vec<PathBuf>) -> Result<Vec<Card>> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut cards: Vec<Card> = Vec::new();
    let mut pending: Vec<TextLine> = lines.into_iter().rev().collect();
    while let Some(mut line) = pending.pop() {
        if line.text.starts_with("**") || fields(&line.text).is_empty() {
            continue;
        }
        if !line.text.starts_with('*') {
            let Some(card) = cards.last_mut() else {
                let text = excerpt(&line.text);
                return Err(line.at.error(format!(
                    "\"{text}\" comes before any keyword; start a comment with **"
                )));
            };
            card.data.push(line);
            continue;
        }
        // A comma may continue the keyword line, but is as often just left over.
        while line.text.ends_with(',') {
            let continues = |next: &mut TextLine| !next.text.starts_with('*') && is_parameter(next);
            let Some(next) = pending.pop_if(continues) else { break };
            line.text += &next.text;
        }
        let card = Card::new(line);
        if let Some(name) = card.text("input") {
            if files.len() >= MAX_INCLUDES {
                return Err(card.at.error(format!(
                    "more than {MAX_INCLUDES} files are included; does {name} include itself?"
                )));
            }
            let file = folder.join(name.replace('\\', "/"));
            let included = text::load(&file);
            files.push(file);
            let included = included.map_err(|e| card.at.error(format!("cannot include {e}")))?;
            pending.extend(included.into_iter().rev());
        }
        files.extend(card.job(path));
        if card.keyword == "include" {
            card.required("input")?;
        } else {
            cards.push(card);
        }
    }
    Ok(cards)
}

fn is_parameter(line: &TextLine) -> bool {
    line.text.contains('=') || line.text.eq_ignore_ascii_case("generate")
}

fn squeezed(word: &str) -> String {
    word.split_whitespace().collect::<String>().to_lowercase()
}

/// The comma-separated fields of a line, without quotes or empty ones at the end.
pub(super) fn fields(text: &str) -> Vec<&str> {
    let mut quoted = false;
    let separates = |c: char| {
        quoted ^= c == '"';
        c == ',' && !quoted
    };
    let mut fields: Vec<&str> = text.split(separates).map(str::trim).collect();
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

/// A name as it is compared.
pub(super) fn name(word: &str) -> String {
    word.replace('"', "").trim().to_lowercase()
}

/// The numbers of a line; an empty field is zero.
pub(super) fn reals(line: &TextLine, what: &str) -> Result<Vec<f64>> {
    let real = |word: &str| if word.is_empty() { Ok(0.0) } else { line.at.real(word, what) };
    fields(&line.text).into_iter().map(real).collect()
}

impl Card {
    fn new(line: TextLine) -> Self {
        let fields = fields(&line.text);
        let parameters = fields[1..].iter().filter(|field| !field.is_empty()).map(|field| {
            let (key, value) = field.split_once('=').unwrap_or((field, ""));
            (squeezed(key), value.replace('"', "").trim().to_owned())
        });
        Self {
            title: excerpt(fields[0]).to_uppercase(),
            keyword: squeezed(&fields[0][1..]),
            parameters: parameters.collect(),
            at: line.at,
            data: Vec::new(),
        }
    }

    fn text(&self, key: &str) -> Option<&str> {
        self.parameters.iter().find(|entry| entry.0 == key).map(|entry| entry.1.as_str())
    }

    /// A parameter's value in lower case; empty for a flag.
    pub fn get(&self, key: &str) -> Option<String> {
        self.text(key).map(str::to_lowercase)
    }

    /// The deck of the job whose modes an *IMPERFECTION takes. It stands beside this `deck`.
    pub fn job(&self, deck: &Path) -> Option<PathBuf> {
        let name = self.text("file").filter(|_| self.keyword == "imperfection")?;
        Some(deck.with_file_name(format!("{}.inp", name.replace('\\', "/"))))
    }

    pub fn required(&self, key: &str) -> Result<String> {
        let missing = || self.at.error(format!("{} needs {}=", self.title, key.to_uppercase()));
        self.get(key).filter(|value| !value.is_empty()).ok_or_else(missing)
    }

    /// Refuses any other parameter than these, each a key or a `key=value`.
    pub fn allow(&self, known: &[&str]) -> Result<()> {
        for (key, value) in &self.parameters {
            let pair = format!("{key}={}", squeezed(value));
            if key != "input" && !known.contains(&key.as_str()) && !known.contains(&pair.as_str()) {
                return Err(self.at.error(format!(
                    "{} with {} is not read, and the answer may depend on it; remove it",
                    self.title,
                    excerpt(pair.trim_end_matches('=')).to_uppercase()
                )));
            }
        }
        Ok(())
    }
}
