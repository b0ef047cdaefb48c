use super::*;

const SHAPES: (&str, &str) = (
    "shapes.ts",
    "export class Circle { area() {} static unit() { return new Circle() } map() {} }
     export class Square { area() {} }",
);

/// Calls in a file that has imported the shapes.
#[track_caller]
fn check(source: &str, expected: &str) {
    check_calls(&[("a.ts", &format!("import {{ Circle, Square }} from './shapes'\n{source}")), SHAPES], expected);
}

#[test]
fn definitions_are_found_at_any_depth() {
    check_definitions(
        "a.ts",
        "export const limit = 1, run = () => { const local = 2; function inner() {} }
         interface Shape { area(): number }
         type Id = string
         enum Kind { A }
         abstract class Base { #hide() {} handle = () => {} }
         function pick(a: string): void
         function pick(a: any) {}
         export default function () {}",
        "variable limit, function run, function run.inner, interface Shape, function Shape.area, type-alias Id, \
         enum Kind, class Base, function Base.#hide, function Base.handle, function pick, function default",
    );
}

#[test]
fn inner_names_shadow_outer_ones() {
    check(
        "function run() {}
         function a(run) { run() }
         function b({ run }) { run() }
         function c() { run(); function run() {} }
         function d() { { const run = () => {} } run() }
         function e() { try {} catch (run) { run() } }
         function f() { run(); if (x) { var run } }",
        "run! run! c.run run run! run!",
    );
}

#[test]
fn a_method_of_an_unknown_or_built_in_receiver_is_never_resolved() {
    check(
        "function f(items) { items.map() }
         function g(items: string[]) { items.map() }
         [1].map()
         nothing.absent()",
        "map? map! map! absent!",
    );
}

#[test]
fn receivers_take_their_type_from_annotations_construction_and_returns() {
    check(
        "function f(a: Circle, b?: Square | null) { a.area(); b?.area() }
         const made = new Square(); made.area()
         Circle.unit().area()
         class Holder { constructor(private shape: Square) {} run() { this.shape.area() } }
         function either(c: Circle | Square) { c.area() }",
        "Circle.area Square.area shapes.ts:Square Square.area Circle.unit Circle.area Square.area area?",
    );
}

#[test]
fn types_pass_through_generics_collections_and_callbacks() {
    check(
        "class Box<T> { get(): T {} }
         function f(box: Box<Circle>) { box.get().area() }
         function g(all: Square[]) { all.forEach(one => one.area()) }
         async function h(later: Promise<Circle>) { (await later).area() }
         function i(map: Map<string, Square>) { for (const [, one] of map) one.area() }",
        "Box.get Circle.area Square.area forEach! Circle.area Square.area",
    );
}

#[test]
fn instanceof_narrows_only_where_it_holds() {
    check(
        "function f(x) {
           if (x instanceof Circle) { x.area() }
           x.area()
           if (!(x instanceof Square)) return
           x.area()
         }",
        "Circle.area area? Square.area",
    );
}

#[test]
fn this_and_super_go_through_bases() {
    check(
        "class Ring extends Circle {
           constructor() { super() }
           area() { super.area() }
           a() { this.area(); [].some(() => this.map()) }
           b() { return function () { this.area() } }
           static c() { this.unit() }
         }",
        "shapes.ts:Circle Circle.area Ring.area Circle.map some! area? Circle.unit",
    );
}

#[test]
fn a_variable_that_may_hold_two_functions_is_ambiguous() {
    let source = "function a() {} function b() {}
         let hook = a; function set() { hook = b }
         hook()
         function f(x) { let g = a
           g()
           if (x) g = b
           g() }
         function h(x) { let g = a; while (x) { g(); g = b } }
         function i(options) { ({ run: a, ...options }).run() }";
    check_calls(&[("a.js", source)], "hook? a g? g? run?");
}

#[test]
fn calls_follow_aliases_defaults_namespaces_and_barrels() {
    let source = "import main, { one as first, two } from './barrel'
         import * as all from './barrel'
         import { one as theirs } from 'library'
         main(); first(); two()
         all.inner.two(); theirs()";
    let barrel = "export * from './one'; export * from './barrel'; export type * from './two'
         export { default } from './one'; export * as inner from './two'";
    let one = "export function one() {} export default function start() {}";
    check_calls(
        &[("a.ts", source), ("barrel.ts", barrel), ("one.ts", one), ("two.ts", "const two = () => {}; export { two }")],
        "one.ts:start one.ts:one two.ts:two two.ts:two theirs!",
    );
}

#[test]
fn commonjs_exports_in_each_form() {
    let source = "const Whole = require('./whole'), { a, b: c } = require('./object'), named = require('./named')
         new Whole().run(); a(); c(); (0, named.d)()";
    check_calls(
        &[
            ("a.js", source),
            ("whole.js", "module.exports = class Thing { run() {} }"),
            ("object.js", "function a() {} module.exports = { a, b() {} }"),
            ("named.js", "exports.d = void 0; exports.d = function () {}"),
        ],
        "whole.js:Thing Thing.run object.js:a object.js:b named.js:d",
    );
}

#[test]
fn prototypes_make_a_function_a_class() {
    let source = "function Base() {} Base.prototype.greet = function () {}
         function Child() { this.greet() }
         Child.prototype = Object.create(Base.prototype)
         Object.assign(Child.prototype, { run() { this.greet() } })
         new Child().run()";
    check_calls(&[("a.js", source)], "Base.greet create! assign! Base.greet Child Child.run");
}

#[test]
fn jsdoc_types_count_and_jsx_is_read() {
    let source = "/** @param {import('./shapes').Circle} a\n * @param {*} b */
         const View = (a, b) => <p onClick={() => a.area()}>
           {b.area()}</p>";
    check_calls(&[("a.jsx", source), SHAPES], "Circle.area area?");
}

#[test]
fn generic_call_signatures_need_no_semicolons() {
    check("interface I {\n  (a: A): A\n  <T>(a: T): T\n  <T>(b: T): T\n}\nnew Circle()", "shapes.ts:Circle");
}

#[test]
fn bases_are_inherited_or_implemented() {
    let files = [
        (
            "a.ts",
            "import * as s from './shapes'; interface I {}\nclass A extends s.Circle implements I {}\nclass B extends Error {}",
        ),
        SHAPES,
    ];
    assert_eq!(edges(CodeEdgeType::Inherits, &files), "shapes.ts:Circle Error!");
    assert_eq!(edges(CodeEdgeType::Implements, &files), "I");
}
