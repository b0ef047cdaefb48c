use super::*;

const SHAPES: (&str, &str) =
    ("shapes.py", "class Circle:\n  def area(self): ...\nclass Square:\n  def area(self): ...\n  def get(self): ...");

/// Calls in a file that has imported the shapes.
#[track_caller]
fn check(source: &str, expected: &str) {
    check_calls(&[("a.py", &format!("from shapes import Circle, Square\n{source}")), SHAPES], expected);
}

#[test]
fn definitions_are_found_at_any_depth() {
    check_definitions(
        "a.py",
        "A, B = 1, 2\nA = 3\nclass C:\n  field = 1\n  @overload\n  def f(self): ...\n  def f(self):\n    local = 1\n    def g(): ...\ntype Id = int",
        "variable A, variable B, class C, function C.f, function f.g, type-alias Id",
    );
}

#[test]
fn a_method_does_not_see_its_class_body_and_locals_shadow() {
    check(
        "def run(): ...
class A:
  def run(self): run()
def f(run): run()
def g():
  run()
  run = 1
def h(): [run() for run in x]
def i(): run()",
        "run run! run! run! run",
    );
}

#[test]
fn self_cls_and_super_follow_the_method_resolution_order() {
    check(
        "class Left(Circle): ...
class Right(Circle):
  def area(self): ...
class Both(Left, Right):
  def a(self): self.area()
  def b(self): super().area()
  @classmethod
  def c(cls): cls.a()
  @staticmethod
  def d(self): self.a()",
        "Right.area super! Right.area Both.a a?",
    );
}

#[test]
fn a_library_base_that_comes_first_may_have_the_method() {
    check(
        "from library import Base
class A(Base, Circle):
  def f(self): self.area()
class B(Circle, Base):
  def f(self): self.area(), self.get()",
        "area? Circle.area get!",
    );
}

#[test]
fn receivers_take_their_type_from_annotations_and_assignments() {
    check(
        "import typing as t
class A:
  def __init__(self, given: 'Circle | None'):
    self.given, self.made = given, Square()
  @property
  def all(self) -> t.Dict[str, Circle]: ...
  def f(self):
    self.given.area(), self.made.area()
    for key, one in self.all.items(): one.area()
def g(options): options.get(), {}.get()",
        "shapes.py:Square Circle.area Square.area items! Circle.area get? get!",
    );
}

#[test]
fn only_the_assignments_that_reach_a_call_count() {
    check(
        "def f(x, a: Circle, b: Square):
  x = a
  x.area()
  x = b
  x.area()
  if a: x = a
  x.area()
  if isinstance(x, Circle): x.area()",
        "Circle.area Square.area area? isinstance! Circle.area",
    );
}

#[test]
fn a_function_defined_in_two_branches_is_ambiguous() {
    check("if x:\n  def f(): ...\nelse:\n  def f(): ...\nf()", "f?");
}

#[test]
fn calls_go_through_packages_and_wildcards() {
    let source = "import pkg.sub\nfrom pkg import one as first, sub\nfrom pkg.sub import *\npkg.sub.one(), first(), sub.two()\ntwo()";
    let sub = "__all__ = ['one']\ndef one(): ...\ndef two(): ...";
    check_calls(
        &[
            ("a.py", source),
            ("src/pkg/__init__.py", "from . import sub\nfrom .sub import one"),
            ("src/pkg/sub.py", sub),
        ],
        "src/pkg/sub.py:one src/pkg/sub.py:one src/pkg/sub.py:two two?",
    );
}
