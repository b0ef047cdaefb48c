//! What a call returns, and which overload it means.

use super::Resolver;
use super::generics::Pairs;
use super::values::{Shape, Substitutions, Value};
use crate::code::facts::{ClassId, Function, FunctionId, Terms};
use crate::code::language::Language;
use crate::code::name::Name;
use crate::code::tree::{At, FileId};

/// A function, and what is known of the type parameters around it.
type Callable = (At<FunctionId>, Substitutions);

impl Resolver<'_> {
    /// The result of calling `callee`.
    pub(super) fn call(&mut self, callee: Value, arguments: At<Terms>, constructs: bool) -> Value {
        let (file, callee) = (arguments.file, self.exported(callee));
        let callee = self.applicable(callee, arguments);
        let is_construction = constructs || !self.language(file).is_script();
        self.deeper(Value::UNKNOWN, |resolver| {
            resolver.map(callee, |resolver, one, shape| match shape {
                Shape::Function(function, substitutions) => {
                    let returns = resolver.returns(function, substitutions);
                    let inferred = resolver.inferred(returns, (function, substitutions), arguments);
                    // `new` gives an object of its own, unless the function returns one.
                    if constructs && inferred == Value::NOTHING { Value::UNKNOWN } else { inferred }
                }
                Shape::Class(class) if is_construction => resolver.construct(class, arguments),
                Shape::Alias(_) | Shape::ClassOf(_) => resolver.instantiate(one, &[]),
                // In Go, a library hands a program's own types back only as interfaces.
                Shape::Library | Shape::External if constructs || resolver.language(file) == Language::Go => {
                    Value::EXTERNAL
                }
                Shape::Parameter(_) => {
                    let bound = resolver.bound_of(one);
                    resolver.call(bound, arguments, constructs)
                }
                Shape::Class(_) | Shape::Instance(..) | Shape::Object(..) => {
                    let method = resolver.member(file, one, Name::CALL).unwrap_or(Value::UNKNOWN);
                    resolver.call(method, arguments, false)
                }
                _ => Value::UNKNOWN,
            })
        })
    }

    fn construct(&mut self, class: At<ClassId>, arguments: At<Terms>) -> Value {
        let parameters = self.type_parameters(class);
        let instance = self.values.instance(class, &parameters);
        let constructor = self.bound(class.file.at(self.facts(class.file)[class.id].statics), Name::CONSTRUCTOR);
        match constructor.and_then(|constructor| self.callable(constructor)) {
            Some(constructor) => self.inferred(instance, constructor, arguments),
            None => instance,
        }
    }

    pub(super) fn returns(&mut self, function: At<FunctionId>, substitutions: Substitutions) -> Value {
        let returns = self.evaluate(function.file.at(self.function(function).returns));
        let returns = self.values.bare(returns);
        self.substitute(returns, substitutions)
    }

    /// `result`, with the type parameters that the arguments settle filled in.
    fn inferred(&mut self, result: Value, callee: Callable, arguments: At<Terms>) -> Value {
        if !self.values.is_generic(result) {
            return result;
        }
        let mut pairs = Pairs::new();
        for (stated, &argument) in
            self.parameters(callee).into_iter().zip(self.facts(arguments.file).list(arguments.id))
        {
            if self.values.is_generic(stated) {
                let given = self.evaluate(arguments.file.at(argument));
                self.infer(stated, given, &mut pairs);
            }
        }
        // The parameters of a class are its receiver's to settle, not an argument's.
        let known = self.values.items(callee.1);
        pairs.retain(|pair| !known.contains(&pair[0]));
        let substitutions = self.substitutions(&pairs);
        self.substitute(result, substitutions)
    }

    /// The type that `callee` expects at `position`, where any of the things that it may be expects one.
    pub(super) fn parameter_of(&mut self, file: FileId, callee: Value, position: usize) -> Value {
        let callee = self.exported(callee);
        let expected = self.map(callee, |resolver, one, shape| match shape {
            Shape::Function(function, substitutions) => {
                let parameters = resolver.parameters((function, substitutions));
                let rest = parameters.last().filter(|_| resolver.function(function).is_variadic);
                parameters.get(position).or(rest).copied().unwrap_or(Value::NOTHING)
            }
            Shape::Class(_) | Shape::Instance(..) | Shape::Object(..) => {
                let name = if matches!(shape, Shape::Class(_)) { Name::CONSTRUCTOR } else { Name::CALL };
                let method = resolver.member(file, one, name).unwrap_or(Value::NOTHING);
                resolver.deeper(Value::UNKNOWN, |resolver| resolver.parameter_of_some(file, method, position))
            }
            Shape::Parameter(_) | Shape::Intersection(_) => {
                let inner = match shape {
                    Shape::Intersection(parts) => resolver.values.join(&resolver.values.items(parts)),
                    _ => resolver.bound_of(one),
                };
                resolver.deeper(Value::UNKNOWN, |resolver| resolver.parameter_of_some(file, inner, position))
            }
            Shape::External => Value::NOTHING,
            _ => Value::UNKNOWN,
        });
        if expected == Value::NOTHING { Value::UNKNOWN } else { self.values.bare(expected) }
    }

    fn parameter_of_some(&mut self, file: FileId, callee: Value, position: usize) -> Value {
        if callee == Value::NOTHING { callee } else { self.parameter_of(file, callee, position) }
    }

    fn function(&self, function: At<FunctionId>) -> Function {
        self.facts(function.file)[function.id]
    }

    fn callable(&mut self, value: Value) -> Option<Callable> {
        let value = self.values.bare(value);
        let Shape::Function(function, substitutions) = self.values.shape(value) else { return None };
        Some((function, substitutions))
    }

    fn parameters(&mut self, (function, substitutions): Callable) -> Vec<Value> {
        let stated = self.evaluate_all(function.file, self.function(function).parameters);
        stated.into_iter().map(|parameter| self.substitute(parameter, substitutions)).collect()
    }

    /// Of overloads, those that the arguments may fit. Any other callee is itself.
    pub(super) fn applicable(&mut self, callee: Value, arguments: At<Terms>) -> Value {
        let overloads = self.values.alternatives(callee);
        let is_java = self.language(arguments.file) == Language::Java;
        let symbol = |one: &Value| match self.values.shape(*one) {
            Shape::Named(symbol, _) => Some(symbol),
            _ => None,
        };
        let is_one_function = overloads.len() > 1
            && overloads.iter().all(|one| symbol(one).is_some() && symbol(one) == symbol(&overloads[0]));
        if !is_java && !is_one_function {
            return callee;
        }
        let count = arguments.id.0.range().len();
        let mut fitting = overloads;
        fitting.retain(|&one| {
            let function = self.callable(one).map(|(function, _)| self.function(function));
            function.is_none_or(|function| {
                count >= function.required as usize
                    && (function.is_variadic || count <= function.parameters.0.range().len())
            })
        });
        if is_java && fitting.len() > 1 {
            self.narrow_by_types(&mut fitting, arguments);
        }
        if fitting.is_empty() && !is_java { callee } else { self.values.join(&fitting) }
    }

    fn narrow_by_types(&mut self, overloads: &mut Vec<Value>, arguments: At<Terms>) {
        let given = self.evaluate_all(arguments.file, arguments.id);
        let given: Vec<_> = given.into_iter().map(|argument| self.bound_of(argument)).collect();
        let mut exact = Vec::new();
        overloads.retain(|&one| {
            let Some(callable) = self.callable(one) else { return true };
            let stated = self.parameters(callable);
            let is_same = |(a, b): (&Value, &Value)| matches!((self.values.shape(*a), self.values.shape(*b)), (Shape::Instance(a, _), Shape::Instance(b, _)) if a == b && !self.is_builtin_number(a));
            if stated.len() == given.len() && stated.iter().zip(&given).all(is_same) {
                exact.push(one);
            }
            !stated.iter().zip(&given).any(|(&stated, &given)| self.cannot_take(stated, given))
        });
        if exact.len() == 1 {
            *overloads = exact;
        }
    }

    /// All of Java's numbers are one class of the prelude, so two of them are not known to be of one type.
    fn is_builtin_number(&self, class: At<ClassId>) -> bool {
        self.builtin_name(class) == Some("Number")
    }

    fn builtin_name(&self, class: At<ClassId>) -> Option<&str> {
        let facts = self.facts(class.file);
        facts[class.id].symbol.filter(|_| self.is_prelude(class.file)).map(|symbol| facts.str(facts[symbol].name))
    }

    /// Whether a Java parameter of the type `stated` is sure not to take `given`.
    fn cannot_take(&mut self, stated: Value, given: Value) -> bool {
        match (self.values.shape(stated), self.values.shape(given)) {
            (Shape::Instance(wanted, _), _) if self.builtin_name(wanted) == Some("Object") => false,
            (Shape::Instance(wanted, _), Shape::External) => !self.is_prelude(wanted.file),
            (Shape::Instance(wanted, _), Shape::Function(..)) => self.is_basic(wanted),
            (Shape::External, Shape::Instance(class, _)) => self.is_basic(class),
            (Shape::Instance(wanted, _), Shape::Instance(class, _)) => {
                let is_comparable = self.is_basic(wanted) || self.is_basic(class) || !self.is_prelude(wanted.file);
                is_comparable
                    && self.arguments_as(given, wanted).is_none()
                    && !self.lineage(class).contains(&Value::UNKNOWN)
            }
            _ => false,
        }
    }

    /// Whether the prelude lists all that `class` extends and all that extends it.
    fn is_basic(&self, class: At<ClassId>) -> bool {
        matches!(self.builtin_name(class), Some("String" | "Boolean" | "Number" | "__Array"))
    }

    /// Adds those of an ancestor's overloads that nothing `found` nearer overrides.
    pub(super) fn add_overloads(&mut self, found: &mut Vec<Value>, inherited: Value) {
        let nearer: Vec<_> = found.iter().filter_map(|&one| self.callable(one)).collect();
        for overload in self.values.alternatives(inherited) {
            let callable = self.callable(overload);
            if !callable.is_some_and(|callable| nearer.iter().any(|&nearer| self.overrides(nearer, callable))) {
                found.push(overload);
            }
        }
    }

    fn overrides(&mut self, nearer: Callable, inherited: Callable) -> bool {
        let (ours, theirs, is_marked) =
            (self.parameters(nearer), self.parameters(inherited), self.function(nearer.0).overrides);
        let agree = |(ours, theirs): (&Value, &Value)| match (self.values.shape(*ours), self.values.shape(*theirs)) {
            (Shape::Instance(a, _), Shape::Instance(b, _)) => a == b && (is_marked || !self.is_builtin_number(a)),
            (_, Shape::Parameter(_)) => true,
            // Two types outside the tree can't be compared.
            (ours, theirs) => is_marked && ours == theirs,
        };
        ours.len() == theirs.len() && ours.iter().zip(&theirs).all(agree)
    }
}
