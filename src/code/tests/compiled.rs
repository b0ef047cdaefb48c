use super::*;

#[test]
fn go_calls_cross_files_packages_and_embedded_types() {
    let main = "package main
        import (\"fmt\"; \"example.com/m/store\")
        type Server struct { *store.Store }
        func main() {
            db, _ := store.Open()
            db.Get()
            for _, server := range []Server{} { server.Get() }
            fmt.Println(helper())
            helper := 1
            helper()
        }";
    check_calls(
        &[
            ("main.go", main),
            ("go.mod", "module example.com/m\n"),
            ("helper.go", "package main\nfunc helper() {}\n"),
            ("store/a.go", "package store\ntype Store struct{}\nfunc Open() (*Store, error) {}\n"),
            ("store/b.go", "package store\nfunc (s *Store) Get() {}\n"),
        ],
        "store/a.go:Open Store.Get Store.Get helper.go:helper Println! helper!",
    );
}

#[test]
fn rust_calls_follow_modules_impls_and_traits() {
    let main = "mod store;
        use store::{Load, Store as Db};
        fn run(all: Vec<Box<Db>>, any: impl Load) -> Option<()> {
            let db = Db::open()?;
            db.get();
            db.twice();
            for one in all { one.load() }
            any.load();
            assert!(crate::store::helper());
            let run = 1; run();
        }
        mod tests { use super::*; fn case() { run() } }";
    let store = "pub struct Store; pub fn helper() {}
        pub trait Load { fn load(&self); fn twice(&self) {} }
        impl Store { pub fn open() -> Option<Self> {} pub fn get(&self) {} }
        impl Load for Store { fn load(&self) {} }";
    check_calls(
        &[("src/main.rs", main), ("src/store.rs", store)],
        "Store.open Store.get Load.twice Store.load Load.load src/store.rs:helper run! run",
    );
    assert_eq!(edges(CodeEdgeType::Implements, &[("src/store.rs", store)]), "Load");
}

#[test]
fn rust_items_inside_a_macro_are_read() {
    check_definitions(
        "a.rs",
        "cfg_unix! {\n pub struct A;\n impl A { fn f() {} }\n}\nflags! { struct B: u8 { const C = 1; } }",
        "class A, function A.f",
    );
}

#[test]
fn java_calls_follow_packages_bases_and_overloads() {
    let main = "package app;
        import java.util.List;
        import static app.util.Text.trim;
        class Main extends Base {
            void run(List<Store> all, Object any) {
                inherited();
                all.get(0).put(\"a\");
                new Store().put(all.get(1), 2);
                for (var store : all) store.put(store);
                trim();
                new Store().put(unknown());
            }
        }";
    let store = "package app; class Store {
        void put(String a) {}
        void put(Store a) {}
        void put(Store a, int b) {} }";
    let files = [
        ("app/Main.java", main),
        ("app/Base.java", "package app; class Base { void inherited() {} }"),
        ("app/Store.java", store),
        ("app/util/Text.java", "package app.util; public class Text { public static void trim() {} }"),
    ];
    check_calls(
        &files,
        "Base.inherited get! Store.put app/Store.java:Store get! Store.put Store.put Text.trim \
         app/Store.java:Store unknown! put?",
    );
    let index = index(&files);
    let graph = &index.graph;
    let called = graph.calls_from(graph.named("run")).into_iter().filter_map(|edge| graph.resolved(edge));
    let lines: Vec<_> =
        called.filter(|&node| graph.name(node) == "put").filter_map(|node| Some(graph[node].lines?.0)).collect();
    assert_eq!(lines, [2, 4, 3]);
}
