//! The file's objects, as lopdf parses them, behind a handle that follows references and never fails.

mod load;
mod page_tree;
mod stream;
#[cfg(test)]
mod tests;
mod value;

use std::collections::BTreeMap;
use std::sync::OnceLock;

use lopdf::{Object, ObjectId, ObjectStream, Stream};
use rustc_hash::FxHashMap;

pub use self::load::open;
pub use self::page_tree::{PageNode, PageTree};
pub use self::value::{Value, decode_text};
use crate::model::{Budget, Error, Limit, Result};

/// A reference may lead to another; a longer chain than this is taken for a loop.
const MAX_REFERENCE_HOPS: usize = 16;

/// An opened, decrypted PDF.
pub struct File<'b> {
    pub budget: &'b Budget,
    pub was_encrypted: bool,
    /// Its cross-reference table was rebuilt by scanning for objects.
    pub was_repaired: bool,
    trailer: Object,
    /// By number alone: writers often get the generation wrong.
    objects: FxHashMap<u32, Slot>,
    /// The first limit that was passed where no error could be returned.
    refusal: OnceLock<Error>,
}

enum Slot {
    Plain(Object),
    /// An object stream. It is parsed when one of its members is first asked for.
    Container(Object, OnceLock<BTreeMap<ObjectId, Object>>),
    /// A member of the object stream with this number.
    Member(u32),
}

impl File<'_> {
    pub fn trailer(&self) -> Value<'_> {
        Value::new(self, &self.trailer)
    }

    pub fn catalog(&self) -> Value<'_> {
        self.trailer().get("Root")
    }

    /// Fails if the deadline or any limit has been passed, also one met by [`File::tolerate`].
    pub fn check(&self) -> Result<()> {
        self.refusal.get().map_or_else(|| self.budget.check(), |error| Err(error.clone()))
    }

    /// For work that is done on demand: damage gives nothing, and a refusal is kept for [`File::check`].
    pub fn tolerate<T>(&self, result: Result<T>) -> Option<T> {
        result.inspect_err(|error| self.refuse(error)).ok()
    }

    /// Makes [`File::check`] fail from now on, unless `error` is only damage.
    pub fn refuse(&self, error: &Error) {
        if !error.is_damage() {
            self.refusal.get_or_init(|| error.clone());
        }
    }

    /// Pays for memory that is held until the file is closed.
    pub fn hold(&self, bytes: usize) -> Option<()> {
        self.tolerate(self.budget.spend(Limit::Text, bytes))
    }

    /// Object streams must be decoded without `members`, or one could wait for itself.
    fn resolve<'a>(&'a self, mut object: &'a Object, members: bool) -> &'a Object {
        for _ in 0..MAX_REFERENCE_HOPS {
            let Object::Reference((number, _)) = object else { return object };
            let target = match self.objects.get(number) {
                Some(Slot::Plain(target)) => Some(target),
                Some(Slot::Member(container)) if members => {
                    self.members(*container).and_then(|all| all.get(&(*number, 0)))
                }
                _ => None,
            };
            object = target.unwrap_or(value::NULL);
        }
        value::NULL
    }

    fn members(&self, container: u32) -> Option<&BTreeMap<ObjectId, Object>> {
        let Slot::Container(stream, members) = self.objects.get(&container)? else { return None };
        Some(members.get_or_init(|| self.tolerate(self.unpack(stream)).unwrap_or_default()))
    }

    fn unpack(&self, container: &Object) -> Result<BTreeMap<ObjectId, Object>> {
        let Object::Stream(stream) = container else { return Ok(BTreeMap::new()) };
        let bytes = stream::decode(stream, |object| self.resolve(object, false), self.budget)?.bytes;
        // A parsed object takes up to sixty times the bytes that spell it, so it is paid for beforehand.
        let tokens = bytes.iter().filter(|&&byte| matches!(byte, 0..=b' ' | b'/' | b'[' | b'(' | b'<')).count();
        self.budget.spend(Limit::Text, tokens.saturating_mul(size_of::<Object>() / 2).saturating_add(bytes.len()))?;
        let mut dictionary = lopdf::Dictionary::new();
        for key in ["N", "First"] {
            let entry = stream.dict.get(key.as_bytes()).unwrap_or(value::NULL);
            dictionary.set(key, self.resolve(entry, false).as_i64().unwrap_or(0));
        }
        let parsed = ObjectStream::new_with_limit(&Stream::new(dictionary, bytes), None);
        Ok(parsed.map(|stream| stream.objects).unwrap_or_default())
    }

    /// Every object, by rising number.
    fn all_objects(&self) -> Vec<Value<'_>> {
        let mut numbers: Vec<u32> = self.objects.keys().copied().collect();
        numbers.sort_unstable();
        let object = |number| match self.objects.get(&number)? {
            Slot::Plain(object) => Some(object),
            Slot::Member(container) => self.members(*container)?.get(&(number, 0)),
            Slot::Container(..) => None,
        };
        numbers.into_iter().filter_map(object).map(|object| Value::new(self, object)).collect()
    }
}
