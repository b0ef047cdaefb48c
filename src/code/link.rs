//! Writes the facts of all files, and what the resolver makes of them, down as one graph.

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{Base, CodeNodeType, Facts, Import, ImportForm, Span, SymbolId};
use super::graph::{CandidatesId, CodeEdgeType, Edge, End, File, Graph, Node, NodeId};
use super::language::Language;
use super::locate::{Layout, PackageId, Target};
use super::prelude;
use super::resolve::{Resolution, Resolver};
use super::tree::{At, FileId, Manifest, SourceFile, numbered};
use crate::model::{Budget, Limit, Messages, Result, file_name_of};

pub fn link(
    mut files: Vec<SourceFile>,
    manifests: &[Manifest],
    messages: &mut Messages,
    budget: &Budget,
) -> Result<Graph> {
    let (layout, own_count) = (Layout::new(&files, manifests, messages, budget)?, files.len());
    let resolved = files.iter().filter(|file| file.language.capabilities().calls);
    for language in resolved.map(|file| file.language.family()).collect::<std::collections::BTreeSet<_>>() {
        files.extend(prelude::of(language)?.map(|facts| SourceFile { path: "", relative_path: "", language, facts }));
    }
    let own = &files[..own_count];
    let mut linker = Linker {
        files: own,
        layout: &layout,
        resolver: Resolver::new(&files, &layout, budget)?,
        graph: Graph::default(),
        symbols: Vec::new(),
        labels: FxHashMap::default(),
        definitions: FxHashMap::default(),
        candidates: FxHashMap::default(),
        by_name: FxHashMap::default(),
        modules: FxHashMap::default(),
        written: FxHashSet::default(),
    };
    numbered(own).for_each(|(id, file)| linker.add_nodes(id, file));
    linker.add_extensions()?;
    linker.add_containment();
    for (id, file) in numbered(own) {
        let before = linker.graph.edges.len();
        linker.add_references(id, &file.facts)?;
        budget.spend(
            Limit::Text,
            (linker.graph.edges.len() - before + file.facts.symbols.len() * 2) * size_of::<Edge>(),
        )?;
    }
    // A search that the deadline cut short has left some names unknown.
    budget.check()?;
    Ok(linker.graph.finish())
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Module<'a> {
    Package(PackageId),
    Library(Language, &'a str),
}

struct Linker<'a> {
    files: &'a [SourceFile<'a>],
    layout: &'a Layout,
    resolver: Resolver<'a>,
    graph: Graph,
    /// The node of each symbol of each file.
    symbols: Vec<Vec<NodeId>>,
    labels: FxHashMap<&'a str, Span>,
    /// What a name may mean, in each family of languages.
    definitions: FxHashMap<(Language, &'a str), Vec<NodeId>>,
    candidates: FxHashMap<Vec<NodeId>, CandidatesId>,
    by_name: FxHashMap<(Language, &'a str, bool), End>,
    modules: FxHashMap<Module<'a>, NodeId>,
    /// The edges of the file being linked, so that a line has each only once.
    written: FxHashSet<(CodeEdgeType, NodeId, End, u32, &'a str)>,
}

impl<'a> Linker<'a> {
    fn label(&mut self, text: &'a str) -> Span {
        *self.labels.entry(text).or_insert_with(|| Span::add(&mut self.graph.text, text))
    }

    fn add_node(
        &mut self,
        kind: CodeNodeType,
        name: &'a str,
        language: Language,
        file: Option<FileId>,
    ) -> (NodeId, &mut Node) {
        let (id, name, signature) = (self.graph.nodes.len(), self.label(name), Span::default());
        self.graph.nodes.push(Node {
            kind,
            language,
            name,
            signature,
            file,
            lines: None,
            container: None,
            is_external: false,
        });
        (NodeId(id as u32), &mut self.graph.nodes[id])
    }

    fn add_nodes(&mut self, id: FileId, file: &'a SourceFile) {
        let (facts, node) = (
            &*file.facts,
            self.add_node(CodeNodeType::File, file_name_of(file.relative_path), file.language, Some(id)).0,
        );
        self.graph.files.push(File { path: file.path.into(), relative_path: file.relative_path.into(), node });
        let mut order: Vec<_> = facts.symbols.iter().enumerate().collect();
        order.sort_by_key(|(_, symbol)| symbol.line);
        // Definitions that would have the same id are one node.
        let (mut nodes, mut by_id) = (vec![node; order.len()], FxHashMap::default());
        for &(index, symbol) in &order {
            let name = facts.str(symbol.name);
            nodes[index] = *by_id.entry((symbol.kind, name, symbol.line)).or_insert_with(|| {
                let signature = Span::add(&mut self.graph.text, facts.str(symbol.signature));
                let (added, row) = self.add_node(symbol.kind, name, file.language, Some(id));
                (row.signature, row.lines) = (signature, Some((symbol.line, symbol.end_line)));
                self.definitions.entry((file.language.family(), name)).or_default().push(added);
                added
            });
        }
        for (index, symbol) in order.into_iter().rev() {
            let container = symbol.container.map(|container| nodes[container.0 as usize]);
            self.graph.nodes[nodes[index].0 as usize].container =
                container.filter(|&container| container != nodes[index]);
        }
        self.symbols.push(nodes);
    }

    fn node(&self, symbol: At<SymbolId>) -> NodeId {
        self.symbols[symbol.file.index()][symbol.id.0 as usize]
    }

    /// Moves methods that are defined outside their type into it, and links the traits that it is given.
    fn add_extensions(&mut self) -> Result<()> {
        for (class, extension) in std::mem::take(&mut self.resolver.extended) {
            let Some(file) = self.files.get(extension.file.index()) else { continue };
            let class = self.node(class);
            for symbol in file.facts.bindings_in(extension.id.members).iter().filter_map(|binding| binding.symbol) {
                let member = self.node(extension.file.at(symbol));
                self.graph.nodes[member.0 as usize].container = Some(class).filter(|&class| class != member);
            }
            if let Some(base) = &extension.id.base {
                self.add_base(extension.file, class, base)?;
            }
        }
        Ok(())
    }

    fn add_containment(&mut self) {
        for node in self.graph.node_ids() {
            let Node { file: Some(file), lines: Some((line, _)), container, .. } = self.graph[node] else { continue };
            self.add_contains(container.unwrap_or(self.graph[file].node), node, Some((file, line)));
        }
    }

    fn add_contains(&mut self, from: NodeId, node: NodeId, place: Option<(FileId, u32)>) {
        let ((file, line), to) = (place.unzip(), End::Resolved(node));
        self.graph.edges.push(Edge { kind: CodeEdgeType::Contains, from, to, file, line, label: Span::default() });
    }

    fn add_edge(&mut self, kind: CodeEdgeType, from: NodeId, to: End, (file, line): (FileId, u32), label: &'a str) {
        if self.written.insert((kind, from, to, line, label)) {
            let label = self.label(label);
            self.graph.edges.push(Edge { kind, from, to, file: Some(file), line: Some(line), label });
        }
    }

    fn add_references(&mut self, file: FileId, facts: &'a Facts) -> Result<()> {
        self.written = FxHashSet::default();
        for (import, &target) in facts.imports.iter().zip(&self.layout.targets[file.index()]) {
            self.add_import(file, import, target)?;
        }
        let has_inheritance = self.files[file.index()].language.capabilities().inheritance;
        for class in facts.classes.iter().filter(|_| has_inheritance) {
            let Some(node) = class.symbol.map(|symbol| self.node(file.at(symbol))) else { continue };
            class.bases.iter().try_for_each(|base| self.add_base(file, node, base))?;
        }
        for call in &facts.calls {
            let (name, resolution) = (facts.str(call.name), self.resolver.call_target(file, call)?);
            let from = call.caller.map_or(self.graph[file].node, |caller| self.node(file.at(caller)));
            let to = self.end(file, resolution, name, true);
            self.add_edge(CodeEdgeType::Calls, from, to, (file, call.line), name);
        }
        Ok(())
    }

    fn add_base(&mut self, file: FileId, class: NodeId, base: &Base) -> Result<()> {
        let (name, resolution) =
            (self.files[file.index()].facts.str(base.name), self.resolver.base_target(file, base)?);
        let to = self.end(file, resolution, name.rsplit(['.', ':']).next().unwrap_or(name), false);
        let kind = if base.is_implemented { CodeEdgeType::Implements } else { CodeEdgeType::Inherits };
        self.add_edge(kind, class, to, (file, base.line), name);
        Ok(())
    }

    fn end(&mut self, file: FileId, resolution: Resolution, name: &'a str, is_call: bool) -> End {
        match resolution {
            Resolution::Certain(symbol) => End::Resolved(self.node(symbol)),
            Resolution::Among(symbols) => self.ambiguous(symbols.into_iter().map(|symbol| self.node(symbol)).collect()),
            Resolution::Elsewhere => End::Unresolved,
            Resolution::Unsettled => self.namesakes(self.files[file.index()].language.family(), name, is_call),
        }
    }

    /// The definitions of `name` that can be called, or else extended.
    fn namesakes(&mut self, family: Language, name: &'a str, is_call: bool) -> End {
        if let Some(&known) = self.by_name.get(&(family, name, is_call)) {
            return known;
        }
        let other = if is_call { CodeNodeType::Function } else { CodeNodeType::Interface };
        let named = self.definitions.get(&(family, name)).into_iter().flatten().copied();
        let end = self
            .ambiguous(named.filter(|&node| [CodeNodeType::Class, other].contains(&self.graph[node].kind)).collect());
        *self.by_name.entry((family, name, is_call)).or_insert(end)
    }

    fn ambiguous(&mut self, mut nodes: Vec<NodeId>) -> End {
        if nodes.is_empty() {
            return End::Unresolved;
        }
        nodes.sort_unstable();
        nodes.dedup();
        End::Ambiguous(*self.candidates.entry(nodes).or_insert_with_key(|nodes| {
            self.graph.candidates.push(nodes.clone());
            CandidatesId(self.graph.candidates.len() as u32 - 1)
        }))
    }

    fn add_import(&mut self, file: FileId, import: &Import, mut target: Target) -> Result<()> {
        let (source, from) = (&self.files[file.index()], self.graph[file].node);
        let mut specifier = source.facts.str(import.specifier);
        match (import.form, target) {
            (ImportForm::Unlisted, _) => return Ok(()),
            (ImportForm::From(name), Target::Package(package)) => {
                target = self.layout.submodules.get(&(package, name)).copied().unwrap_or(target);
            }
            (ImportForm::Path(path), _) => {
                let Some((module, dropped)) = self.resolver.used_module(file.at(path))? else { return Ok(()) };
                (target, specifier) = (module, specifier.rsplitn(dropped + 1, "::").last().unwrap_or(specifier));
            }
            _ => {}
        }
        let to = match target {
            Target::File(target) => End::Resolved(self.graph[target].node),
            Target::Package(package) => End::Resolved(self.package(package, source.language)),
            Target::External => End::Resolved(self.library(specifier, source.language)),
            Target::Unresolved => End::Unresolved,
        };
        if to != End::Resolved(from) {
            self.add_edge(CodeEdgeType::Imports, from, to, (file, import.line), specifier);
        }
        Ok(())
    }

    /// The one file of a package, or else a node that contains them all.
    fn package(&mut self, id: PackageId, language: Language) -> NodeId {
        let package = self.layout.package(id);
        if let [only] = package.files[..] {
            return self.graph[only].node;
        }
        if let Some(&known) = self.modules.get(&Module::Package(id)) {
            return known;
        }
        let node = self.add_node(CodeNodeType::Module, &package.name, language, None).0;
        package.files.iter().for_each(|&file| self.add_contains(node, self.graph[file].node, None));
        *self.modules.entry(Module::Package(id)).or_insert(node)
    }

    fn library(&mut self, specifier: &'a str, language: Language) -> NodeId {
        let name = specifier.split("::").next().unwrap_or(specifier);
        let key = Module::Library(language.family(), name);
        if let Some(&known) = self.modules.get(&key) {
            return known;
        }
        let (node, row) = self.add_node(CodeNodeType::Module, name, language, None);
        row.is_external = true;
        *self.modules.entry(key).or_insert(node)
    }
}
