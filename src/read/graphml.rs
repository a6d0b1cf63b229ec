//! GraphML, read as a stream, so that memory follows the graph and not the drawing around it.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashSet;

use super::builder::{Builder, MAX_DEPTH, TOO_DEEP};
use crate::text::names::cited;
use crate::{Error, Result};

/// Whether `text` starts as XML does. The reader refuses other kinds of XML by name.
pub(super) fn recognises(text: &str) -> bool {
    let Some(tag) = text.trim_start().strip_prefix('<') else { return false };
    let name = tag.split([' ', '\t', '\n', '>']).next().unwrap_or("");
    tag.starts_with(['?', '!']) || name.ends_with("graphml") || ["gexf", "graph"].contains(&name)
}

/// What an open element is.
#[derive(Clone, Copy, PartialEq)]
enum XmlElement {
    Root,
    Graph,
    Node(usize),
    Edge,
    /// Data of this node, which may hold a label somewhere inside.
    Data(usize),
    /// An element whose text is this node's label.
    Label(usize),
    Ignored,
}

struct Document<'a, 'b> {
    graph: &'b mut Builder<'a>,
    /// Each open element and its offset.
    open: Vec<(XmlElement, usize)>,
    /// The ids of the keys that stand for a node's name.
    label_keys: FxHashSet<String>,
    labels: Vec<String>,
    /// Edges that came before one of their nodes.
    early_edges: Vec<([String; 2], usize)>,
    has_graph: bool,
    /// The first node that holds a graph.
    group: Option<usize>,
}

pub(super) fn read(graph: &mut Builder) -> Result<()> {
    let source = graph.source;
    let (open, label_keys, labels, early_edges, has_graph, group) = Default::default();
    let mut document = Document { graph, open, label_keys, labels, early_edges, has_graph, group };
    let mut reader = Reader::from_str(source.text());
    loop {
        let at = reader.buffer_position() as usize;
        let event = reader.read_event();
        match event.map_err(|cause| source.error_at(reader.error_position() as usize, cause))? {
            Event::Start(tag) => {
                let element = document.start(&tag, at)?;
                document.open.push((element, at));
            }
            Event::Empty(tag) => drop(document.start(&tag, at)?),
            Event::End(_) => drop(document.open.pop()),
            Event::Text(text) => document.text(&text, at)?,
            Event::CData(text) => document.text(&text, at)?,
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                let text = quick_xml::escape::unescape(&reference)
                    .map_err(|_| source.error_at(at, "an unknown entity"))?;
                document.text(&text, at)?;
            }
            Event::DocType(text) if text.contains("<!ENTITY") => {
                let cause = "XML entities are refused: they can expand past every limit";
                return Err(source.error_at(at, cause));
            }
            Event::DocType(_) | Event::Decl(_) | Event::PI(_) | Event::Comment(_) => {}
            Event::Eof => return document.finish(),
        }
    }
}

impl Document<'_, '_> {
    fn error(&self, at: usize, cause: impl std::fmt::Display) -> Error {
        self.graph.source.error_at(at, cause)
    }

    fn start(&mut self, tag: &BytesStart, at: usize) -> Result<XmlElement> {
        use XmlElement::*;
        if self.open.len() == MAX_DEPTH {
            return Err(self.error(at, TOO_DEEP));
        }
        let name = tag.local_name().into_inner();
        let Some(&(parent, parent_at)) = self.open.last() else {
            return match name {
                "graphml" => Ok(Root),
                _ => Err(self.error(at, format!("expected <graphml>, not {}", cited(name)))),
            };
        };
        Ok(match (parent, name) {
            (Root, "key") => {
                let [id, meaning] = self.attributes(tag, ["id", "attr.name"], at)?;
                let meaning = meaning.or_else(|| id.clone()).unwrap_or_default().to_lowercase();
                self.label_keys.extend(id.filter(|_| meaning == "name" || meaning == "label"));
                Ignored
            }
            (Root, "graph") if std::mem::replace(&mut self.has_graph, true) => {
                return Err(self.error(at, "a second graph; a file may hold only one"));
            }
            (Root | Edge, "graph") => Graph,
            (Node(_), "graph") => {
                self.group.get_or_insert(parent_at);
                Graph
            }
            (Graph, "node") => {
                let [id] = self.required(tag, ["id"], at)?;
                self.labels.push(String::new());
                Node(self.graph.declare(&id, at)?)
            }
            (Graph, "edge") => {
                let ends = self.required(tag, ["source", "target"], at)?;
                match (self.graph.find(&ends[0]), self.graph.find(&ends[1])) {
                    (Some(j), Some(k)) => self.graph.edge(j, k, at)?,
                    _ => self.early_edges.push((ends, at)),
                }
                Edge
            }
            (Graph, "hyperedge") => {
                return Err(self.error(at, "hyperedges are not read; write an edge for each pair"));
            }
            (Node(node), "data") if self.labels[node].is_empty() => {
                let [key] = self.attributes(tag, ["key"], at)?;
                let is_label = key.is_some_and(|key| self.label_keys.contains(&key));
                if is_label { Label(node) } else { Data(node) }
            }
            (Data(node), "NodeLabel" | "Label.Text") if self.labels[node].is_empty() => Label(node),
            (Data(node), _) => Data(node),
            (Label(_) | Ignored, _) | (_, "data" | "desc" | "port") => Ignored,
            _ => return Err(self.error(at, format!("{} does not belong here", cited(name)))),
        })
    }

    fn text(&mut self, text: &str, at: usize) -> Result<()> {
        match self.open.last() {
            Some((XmlElement::Label(node), _)) => {
                let label = &mut self.labels[*node];
                label.push_str(if label.is_empty() { text.trim_start() } else { text });
            }
            Some((XmlElement::Data(_) | XmlElement::Ignored, _)) => {}
            // Such text is most likely a tag that has lost its "<".
            _ if text.contains('>') => {
                let blank = text.len() - text.trim_start().len();
                return Err(self.error(at + blank, "expected a tag"));
            }
            _ => {}
        }
        Ok(())
    }

    fn attributes<const N: usize>(
        &self,
        tag: &BytesStart,
        names: [&str; N],
        at: usize,
    ) -> Result<[Option<String>; N]> {
        let mut values = [const { None }; N];
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|_| self.error(at, "a malformed attribute"))?;
            let key = attribute.key.into_inner();
            let Some(index) = names.iter().position(|name| *name == key) else { continue };
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let value = value.map_err(|_| self.error(at, format!("a bad entity in \"{key}\"")))?;
            if values[index].replace(value.into_owned()).is_some() {
                return Err(self.error(at, format!("\"{key}\" is given twice")));
            }
        }
        Ok(values)
    }

    fn required<const N: usize>(
        &self,
        tag: &BytesStart,
        names: [&str; N],
        at: usize,
    ) -> Result<[String; N]> {
        let values = self.attributes(tag, names, at)?;
        match values.iter().position(Option::is_none) {
            Some(index) => Err(self.error(at, format!("this tag has no \"{}\"", names[index]))),
            None => Ok(values.map(Option::unwrap_or_default)),
        }
    }

    fn finish(self) -> Result<()> {
        if let Some(&(_, at)) = self.open.last() {
            return Err(self.error(at, "this element is never closed; is the file cut short?"));
        }
        let graph = self.graph;
        for ([from, to], at) in self.early_edges {
            graph.edge(graph.declared(&from, "node", at)?, graph.declared(&to, "node", at)?, at)?;
        }
        if let Some(at) = self.group {
            graph.warn_at(at, "a group is a node too, and its conflicts are not its members'");
        }
        let on_one_line =
            |label: String| Some(label.trim().replace('\n', " ")).filter(|label| !label.is_empty());
        graph.prefer_labels(self.labels.into_iter().map(on_one_line).collect());
        Ok(())
    }
}
