use super::*;

#[test]
fn c() {
    check_definitions(
        "a.c",
        "struct point { int x; };\ntypedef struct { int x; } size;\ntypedef int id;\nenum kind { A };\nint count = 0;
         int announced(void);\nvoid (*hook)(void);\nchar **names(void) { int local; }\n",
        "class point, class size, type-alias id, enum kind, variable count, variable hook, function names",
    );
}

#[test]
fn cpp_in_a_header() {
    check_definitions(
        "a.h",
        "namespace shop {\nclass Cart {\n public:\n Cart();\n int total() const;\n void clear() {}\n int size;\n};\nusing Id = int;\n}\n",
        "module shop, class shop.Cart, function Cart.Cart, function Cart.total, function Cart.clear, type-alias shop.Id",
    );
}

#[test]
fn csharp() {
    check_definitions(
        "a.cs",
        "namespace Shop { interface ICart { void Add(); }\nclass Cart { Cart() {} }\nrecord Item(int Id);\nenum Kind { A } }",
        "interface ICart, function ICart.Add, class Cart, function Cart.Cart, class Item, enum Kind",
    );
}

#[test]
fn ruby() {
    check_definitions(
        "a.rb",
        "LIMIT = 1\nmodule Shop\n class Cart\n  def add; end\n  def self.empty?; end\n end\nend\n",
        "variable LIMIT, module Shop, class Shop.Cart, function Cart.add, function Cart.empty?",
    );
}

#[test]
fn php() {
    check_definitions(
        "a.php",
        "<?php\nconst LIMIT = 1;\ninterface Sized {}\nclass Cart { const INNER = 1; function add() {} }\nenum Kind {}\nfunction run() {}",
        "variable LIMIT, interface Sized, class Cart, function Cart.add, enum Kind, function run",
    );
}

#[test]
fn kotlin() {
    check_definitions(
        "a.kt",
        "val limit = 1\ninterface Sized\nenum class Kind { A }\nclass Cart {\n fun add() {}\n}\nobject Shop\ntypealias Id = Int\n",
        "variable limit, interface Sized, enum Kind, class Cart, function Cart.add, class Shop, type-alias Id",
    );
}

#[test]
fn scala() {
    check_definitions(
        "a.scala",
        "val limit = 1\ntrait Sized { def size: Int }\ncase class Cart(id: Int) { def add() = 1 }\nobject Shop\ntype Id = Int\nenum Kind { case A }\n",
        "variable limit, interface Sized, function Sized.size, class Cart, function Cart.add, class Shop, type-alias Id, enum Kind",
    );
}

#[test]
fn swift() {
    check_definitions(
        "a.swift",
        "let limit = 1\nprotocol Sized { func size() -> Int }\nstruct Cart { init() {} }\nextension Cart { func add() -> Item {} }\nenum Kind {}\ntypealias Id = Int\n",
        "variable limit, interface Sized, function Sized.size, class Cart, function Cart.init, module Cart, \
         function Cart.add, enum Kind, type-alias Id",
    );
}
