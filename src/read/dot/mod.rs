//! The DOT language of Graphviz. Only nodes and edges are kept.

mod lexer;

use std::borrow::Cow;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::builder::{Builder, MAX_DEPTH, TOO_DEEP};
use super::source::Source;
use crate::text::names::cited;
use crate::{Error, Result};
use lexer::{Lexer, Token};

/// A few bytes can join two large subgraphs over and over without adding an edge.
const MAX_EXPANSION: usize = 16_000_000;
const TOO_MUCH_EXPANSION: &str =
    "the subgraphs expand past the limit of 16,000,000 edges and members, repeats included";
/// What remembering a subgraph's name counts for, in proportion to its memory.
const NAMED_SUBGRAPH_COST: usize = 12;

/// Whether `source` starts as a DOT file does.
pub(super) fn recognises(source: &Source) -> bool {
    match Lexer::new(source).next() {
        Ok((Token::Keyword("digraph"), _)) => true,
        Ok((Token::Keyword("strict" | "graph" | "subgraph"), at)) => {
            source.text()[at..].lines().take(20).any(|line| line.contains('{'))
        }
        _ => source.text().trim_start().starts_with("/*"),
    }
}

pub(super) fn read(graph: &mut Builder) -> Result<()> {
    let mut lexer = Lexer::new(graph.source);
    let (token, at) = lexer.next()?;
    let (operator, subgraphs, open, scopes, has_stroke, cluster_end, spent) = Default::default();
    Parser {
        graph,
        lexer,
        token,
        at,
        operator,
        subgraphs,
        open,
        scopes,
        has_stroke,
        cluster_end,
        spent,
    }
    .file()
}

type Members = IndexSet<u32, FxBuildHasher>;

/// One side of an edge operator.
#[derive(Clone)]
enum End {
    Node(u32),
    Nodes(std::rc::Rc<Members>),
    /// An index into [`Parser::subgraphs`]. It may still grow later in the statement.
    Named(usize),
}

struct Parser<'a, 'b> {
    graph: &'b mut Builder<'a>,
    lexer: Lexer<'a>,
    token: Token<'a>,
    at: usize,
    /// The edge operator of this kind of graph, until the other one has drawn its warning.
    operator: Option<&'static str>,
    /// By parent scope and name: the subgraph's own scope, and its members while it is closed.
    subgraphs: IndexMap<(usize, Cow<'a, str>), (usize, Members), FxBuildHasher>,
    /// The scope and members of each open subgraph, outermost first.
    open: Vec<(usize, Members)>,
    scopes: usize,
    /// Whether a name with an arrow in it has drawn its warning.
    has_stroke: bool,
    /// The first attribute that draws an edge to a cluster.
    cluster_end: Option<usize>,
    spent: usize,
}

impl<'a> Parser<'a, '_> {
    fn advance(&mut self) -> Result<Token<'a>> {
        let (token, at) = self.lexer.next()?;
        self.at = at;
        Ok(std::mem::replace(&mut self.token, token))
    }

    fn accept(&mut self, token: &Token) -> Result<bool> {
        let found = self.token == *token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    fn accept_mark(&mut self, mark: u8) -> Result<bool> {
        self.accept(&Token::Mark(mark))
    }

    fn expected(&self, what: &str) -> Error {
        let found = match &self.token {
            Token::Name(name) => cited(name),
            Token::Keyword(word) => format!("the keyword \"{word}\""),
            Token::Edge(operator) => cited(operator),
            Token::Mark(mark) => cited(&char::from(*mark).to_string()),
            Token::End => "the end of the file".into(),
        };
        self.graph.source.error_at(self.at, format!("expected {what}, not {found}"))
    }

    fn optional_name(&mut self) -> Result<Option<Cow<'a, str>>> {
        let Token::Name(name) = &mut self.token else { return Ok(None) };
        let name = std::mem::take(name);
        self.advance()?;
        Ok(Some(name))
    }

    fn name(&mut self, what: &str) -> Result<Cow<'a, str>> {
        self.optional_name()?.ok_or_else(|| self.expected(what))
    }

    fn spend(&mut self, cost: usize, at: usize) -> Result<()> {
        self.spent += cost;
        if self.spent > MAX_EXPANSION {
            return Err(self.graph.source.error_at(at, TOO_MUCH_EXPANSION));
        }
        Ok(())
    }

    fn file(mut self) -> Result<()> {
        self.accept(&Token::Keyword("strict"))?;
        self.operator = match self.token {
            Token::Keyword("graph") => Some("--"),
            Token::Keyword("digraph") => Some("->"),
            _ => return Err(self.expected("\"graph\" or \"digraph\"")),
        };
        self.advance()?;
        self.optional_name()?;
        self.block()?;
        self.accept_mark(b';')?;
        match self.token {
            Token::End => self.check_edges_to_subgraphs(),
            Token::Keyword("strict" | "graph" | "digraph") => {
                Err(self.graph.source.error_at(self.at, "a second graph; a file may hold only one"))
            }
            _ => Err(self.expected("the end of the file")),
        }
    }

    /// An edge to a subgraph's name makes a node of that name, and joins none of the members.
    fn check_edges_to_subgraphs(self) -> Result<()> {
        if let Some(at) = self.cluster_end {
            self.graph
                .warn_at(at, "this edge is drawn to a cluster, but joins only its own two nodes");
        }
        let mut namesakes = self
            .subgraphs
            .iter()
            .filter_map(|((_, name), (_, members))| Some((name, self.graph.find(name)?, members)))
            .peekable();
        let joined = namesakes.peek().map(|_| self.graph.joined_nodes()).unwrap_or_default();
        let Some((name, node, members)) = namesakes.find(|(_, node, _)| joined.contains(node))
        else {
            return Ok(());
        };
        let doubt = format!(
            "an edge to {0} joins a node of that name, and not the members of the subgraph; \
             for those, write subgraph {0} {{}} at the edge's end",
            cited(name)
        );
        if name.starts_with("cluster") && !members.contains(&(node as u32)) {
            return Err(self.graph.source.error(doubt));
        }
        self.graph.warn(doubt);
        Ok(())
    }

    /// Graphviz takes `<->` for a name in angle brackets, and `→` for a word.
    fn check_for_arrow(&mut self, name: &str, at: usize) -> Result<()> {
        let is_stroke = |c: char| "←→↔⇐⇒⇔⟵⟶⟷–—−".contains(c);
        let arrow = match self.graph.source.text().as_bytes()[at] {
            b'<' if name.chars().all(|c| "-=".contains(c)) => format!("<{name}>"),
            b'<' if name.starts_with('-') && name.ends_with('-') => "<-".into(),
            b'<' | b'"' => return Ok(()),
            _ if name.chars().all(is_stroke) => name.into(),
            _ => {
                if name.contains(is_stroke) && !std::mem::replace(&mut self.has_stroke, true) {
                    let doubt = "is one node; quote it, or write an edge with -- or ->";
                    self.graph.warn_at(at, format!("{} {doubt}", cited(name)));
                }
                return Ok(());
            }
        };
        let cause =
            format!("{} is no edge in DOT; write -- or ->, in either direction", cited(&arrow));
        Err(self.graph.source.error_at(at, cause))
    }

    fn block(&mut self) -> Result<()> {
        let start = self.at;
        if !self.accept_mark(b'{')? {
            return Err(self.expected("\"{\""));
        }
        while !self.accept_mark(b'}')? {
            if self.token == Token::End {
                return Err(self.graph.source.error_at(start, "this \"{\" is never closed"));
            }
            if !self.accept_mark(b';')? {
                self.statement()?;
            }
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<()> {
        let at = self.at;
        if let Token::Keyword(word @ ("graph" | "node" | "edge")) = self.token {
            self.advance()?;
            if self.token != Token::Mark(b'[') {
                return Err(self.expected(&format!("\"[\" after the keyword \"{word}\"")));
            }
            return self.attributes();
        }
        let mut from = match self.optional_name()? {
            Some(_) if self.accept_mark(b'=')? => return self.name("a value").map(drop),
            Some(name) => self.nodes(&name, at)?,
            None => self.end()?,
        };
        let mut waiting = Vec::new();
        while let Token::Edge(operator) = self.token {
            let at = self.at;
            if let Some(proper) = self.operator.take_if(|proper| *proper != operator) {
                self.graph.warn_at(at, format!("read {operator} as this graph's {proper}"));
            }
            self.advance()?;
            let to = self.end()?;
            if matches!(from, End::Named(_)) || matches!(to, End::Named(_)) {
                waiting.push((from, to.clone(), at));
            } else {
                self.join(&from, &to, at)?;
            }
            from = to;
        }
        waiting.iter().try_for_each(|(from, to, at)| self.join(from, to, *at))?;
        self.attributes()
    }

    fn end(&mut self) -> Result<End> {
        if matches!(self.token, Token::Keyword("subgraph") | Token::Mark(b'{')) {
            return self.subgraph();
        }
        let at = self.at;
        let name = self.name("a node or a subgraph")?;
        self.nodes(&name, at)
    }

    /// The rest of a list such as `a:port, b` whose first name has been read.
    fn nodes(&mut self, first: &str, at: usize) -> Result<End> {
        let first = self.node(first, at)?;
        if self.token != Token::Mark(b',') {
            return Ok(End::Node(first));
        }
        let mut nodes = Members::from_iter([first]);
        while self.accept_mark(b',')? {
            let at = self.at;
            let name = self.name("a node")?;
            nodes.insert(self.node(&name, at)?);
        }
        Ok(End::Nodes(nodes.into()))
    }

    fn node(&mut self, name: &str, at: usize) -> Result<u32> {
        self.check_for_arrow(name, at)?;
        let node = self.graph.node(name, at)? as u32;
        if let Some((_, members)) = self.open.last_mut() {
            members.insert(node);
        }
        while self.accept_mark(b':')? {
            self.name("a port")?;
        }
        Ok(node)
    }

    fn subgraph(&mut self) -> Result<End> {
        let at = self.at;
        if self.open.len() == MAX_DEPTH {
            return Err(self.graph.source.error_at(at, TOO_DEEP));
        }
        let name =
            if self.accept(&Token::Keyword("subgraph"))? { self.optional_name()? } else { None };
        self.scopes += 1;
        let mut scope = (self.scopes, Members::default());
        let parent = self.open.last().map_or(0, |(parent, _)| *parent);
        let index = name.map(|name| {
            let entry = self.subgraphs.entry((parent, name));
            let index = entry.index();
            scope = std::mem::take(entry.or_insert_with(|| scope.clone()));
            index
        });

        let known = scope.1.len();
        self.open.push(scope);
        self.block()?;
        let (scope, members) = self.open.pop().unwrap_or_default();
        if let Some((_, outer)) = self.open.last_mut() {
            outer.extend(&members[known..]);
            self.spend(members.len() - known, at)?;
        }
        let Some(index) = index else { return Ok(End::Nodes(members.into())) };
        self.spend(NAMED_SUBGRAPH_COST, at)?;
        self.subgraphs[index] = (scope, members);
        Ok(End::Named(index))
    }

    fn join(&mut self, from: &End, to: &End, at: usize) -> Result<()> {
        if let (End::Node(j), End::Node(k)) = (from, to) {
            return self.graph.edge(*j as usize, *k as usize, at);
        }
        let members = |end: &End| match end {
            End::Node(node) => vec![*node],
            End::Nodes(nodes) => nodes.iter().copied().collect(),
            End::Named(index) => self.subgraphs[*index].1.iter().copied().collect(),
        };
        let (from, to) = (members(from), members(to));
        self.spend(from.len() + to.len(), at)?;
        for j in from {
            to.iter().try_for_each(|&k| self.graph.edge(j as usize, k as usize, at))?;
            self.spend(to.len(), at)?;
        }
        Ok(())
    }

    fn attributes(&mut self) -> Result<()> {
        while self.accept_mark(b'[')? {
            while !self.accept_mark(b']')? {
                let (at, key) = (self.at, self.name("an attribute or \"]\"")?);
                if key == "lhead" || key == "ltail" {
                    self.cluster_end.get_or_insert(at);
                }
                if self.accept_mark(b'=')? {
                    self.name("a value")?;
                }
                let _ = self.accept_mark(b',')? || self.accept_mark(b';')?;
            }
        }
        Ok(())
    }
}
