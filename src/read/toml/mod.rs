//! Clients and the resources that they use, in TOML.
//!
//! The file is read from the tokens of the `toml` crate's lexer, and no tree is built: a tree of
//! 64 MiB of short strings would take gigabytes.

mod tokens;

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use toml_parser::lexer::TokenKind::*;

use super::builder::{Builder, TOO_MANY_NODES};
use super::resources::Resources;
use crate::Result;
use crate::graph::MAX_NODES;
use crate::text::names::cited;
use crate::text::suggest::did_you_mean;
use tokens::Tokens;

/// Whether `text` starts as TOML does: with a table's header, or with a key and its value.
pub(super) fn recognises(text: &str) -> bool {
    let is_key = |key: &str| {
        key.starts_with(|c: char| c.is_alphabetic() || "_\"'".contains(c))
            && key.chars().all(|c| c.is_alphanumeric() || "_-.\"' ".contains(c))
    };
    let lines = text.lines().map(|line| line.split('#').next().unwrap_or("").trim());
    let mut lines = lines.filter(|line| !line.is_empty()).peekable();
    let starts = lines.peek().is_some_and(|line| match line.split_once('=') {
        Some((key, value)) => is_key(key) && value.trim_start().starts_with(['[', '{']),
        None => {
            line.starts_with('[') && line.ends_with(']') && is_key(line.trim_matches(['[', ']']))
        }
    });
    starts || lines.take(20).any(|line| line.starts_with("[clients"))
}

/// What a key stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Top,
    Conflicts,
    Clients,
    Client(usize),
    Uses { client: usize, writes: bool },
}

struct Reader<'a, 'b> {
    graph: &'b mut Builder<'a>,
    tokens: Tokens<'a>,
    defined: FxHashSet<Place>,
    resources: Resources<'a>,
    /// The names in `conflicts`, each with its first place. The clients may come later.
    mentioned: IndexMap<Cow<'a, str>, usize, FxBuildHasher>,
    /// Two indexes into `mentioned`, and the pair's offset.
    pairs: Vec<[u32; 3]>,
}

pub(super) fn read(graph: &mut Builder) -> Result<()> {
    let tokens = Tokens::new(graph.source);
    let (defined, resources, mentioned, pairs) = Default::default();
    let mut reader = Reader { graph, tokens, defined, resources, mentioned, pairs };
    reader.document()?;

    let Reader { resources, mentioned, pairs, .. } = reader;
    let clients = mentioned.iter().map(|(name, &at)| graph.declared(name, "client", at));
    let clients = clients.collect::<Result<Vec<_>>>()?;
    for [j, k, at] in pairs {
        graph.edge(clients[j as usize], clients[k as usize], at as usize)?;
    }
    resources.add_conflicts(graph, "write them as pairs in conflicts = [...]")
}

impl Reader<'_, '_> {
    fn document(&mut self) -> Result<()> {
        let mut table = Place::Top;
        loop {
            self.tokens.skip_line_ends();
            if self.tokens.is(Eof) {
                return Ok(());
            }
            if self.tokens.accept(LeftSquareBracket) {
                let at = self.tokens.at();
                table = self.key(Place::Top)?;
                if !matches!(table, Place::Clients | Place::Client(_)) {
                    return Err(self.graph.source.error_at(at, "this is a list, not a table"));
                }
                self.tokens.expect(RightSquareBracket, "\"]\"")?;
            } else {
                self.assignment(table)?;
            }
            if !self.tokens.is(Eof) {
                self.tokens.expect(Newline, "the line's end")?;
            }
        }
    }

    /// Follows a dotted key from `table`. No place may be defined twice.
    fn key(&mut self, table: Place) -> Result<Place> {
        let (mut place, source) = (table, self.graph.source);
        loop {
            let at = self.tokens.at();
            let key = self.tokens.key()?;
            let unknown = |keys: [&str; 2]| {
                let hint = did_you_mean(&key, keys);
                let [a, b] = keys;
                let cause = format!("unknown key {} (the keys here are {a} and {b})", cited(&key));
                source.error_at(at, cause + &hint)
            };
            place = match (place, &*key) {
                (Place::Top, "conflicts") => Place::Conflicts,
                (Place::Top, "clients") => Place::Clients,
                (Place::Top, _) => return Err(unknown(["clients", "conflicts"])),
                (Place::Clients | Place::Client(_), "conflicts") => {
                    return Err(source.error_at(at, "\"conflicts\" must stand above [clients]"));
                }
                (Place::Clients, "reads" | "writes") => {
                    let cause = format!("\"{key}\" belongs to a client: cpu = {{ {key} = [...] }}");
                    return Err(source.error_at(at, cause));
                }
                (Place::Clients, name) => Place::Client(self.graph.node(name, at)?),
                (Place::Client(client), "reads") => Place::Uses { client, writes: false },
                (Place::Client(client), "writes") => Place::Uses { client, writes: true },
                (Place::Client(_), _) => return Err(unknown(["reads", "writes"])),
                (Place::Conflicts | Place::Uses { .. }, _) => {
                    return Err(source.error_at(at, "a list has no keys"));
                }
            };
            if self.tokens.accept(Dot) {
                continue;
            }
            if !self.defined.insert(place) {
                return Err(source.error_at(at, format!("{} is defined twice", cited(&key))));
            }
            return Ok(place);
        }
    }

    fn assignment(&mut self, table: Place) -> Result<()> {
        let place = self.key(table)?;
        self.tokens.expect(Equals, "\"=\"")?;
        match place {
            Place::Uses { client, writes } => self.uses(client, writes),
            Place::Client(client) if !self.tokens.is(LeftCurlyBracket) => self.uses(client, true),
            Place::Conflicts => self.list("a list of pairs", Self::pair),
            _ => {
                self.tokens.expect(LeftCurlyBracket, "a table of clients")?;
                self.items(RightCurlyBracket, |reader| reader.assignment(place))
            }
        }
    }

    fn uses(&mut self, client: usize, writes: bool) -> Result<()> {
        self.list("a list of resources, such as [\"sram0\"]", |reader| {
            let at = reader.tokens.at();
            reader.resources.add_use(reader.tokens.name("a resource")?, client, writes, at);
            Ok(())
        })
    }

    fn pair(&mut self) -> Result<()> {
        let (start, mut ends, mut count) = (self.tokens.at(), [0; 2], 0);
        self.list("a pair, such as [\"cpu\", \"dma\"]", |reader| {
            let at = reader.tokens.at();
            let entry = reader.mentioned.entry(reader.tokens.name("a client")?);
            if entry.index() == MAX_NODES {
                return Err(reader.graph.source.error_at(at, TOO_MANY_NODES));
            }
            ends[count % 2] = entry.index() as u32;
            count += 1;
            entry.or_insert(at);
            Ok(())
        })?;
        if count != 2 {
            let cause = format!("a conflict is between two clients, not {count}");
            return Err(self.graph.source.error_at(start, cause));
        }
        self.pairs.push([ends[0], ends[1], start as u32]);
        Ok(())
    }

    fn list(&mut self, what: &str, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.tokens.expect(LeftSquareBracket, what)?;
        self.items(RightSquareBracket, item)
    }

    /// Reads items between commas, up to and including `close`.
    fn items(
        &mut self,
        close: toml_parser::lexer::TokenKind,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        loop {
            self.tokens.skip_line_ends();
            if self.tokens.accept(close) {
                return Ok(());
            }
            item(self)?;
            self.tokens.skip_line_ends();
            if !self.tokens.is(close) && !self.tokens.accept(Comma) {
                return Err(self.tokens.expected(&format!("\",\" or \"{}\"", close as u8 as char)));
            }
        }
    }
}
