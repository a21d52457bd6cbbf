//! Arithmetic, comparison, and the operators of collections.

use super::{Call, Evaluator, Flow, Halt, Value};
use crate::gradle::syntax::Dialect;

impl<'a> Evaluator<'a> {
    pub(super) fn unary(&mut self, operator: &str, operand: Value<'a>) -> Flow<'a> {
        match (operator, operand) {
            ("!", _) => Ok(Value::Bool(!self.truth(operand)?)),
            ("!!", Value::Null) => Err(self.failure("this is null")),
            ("-", Value::Integer(number)) => Ok(Value::Integer(number.wrapping_neg())),
            ("-", _) => Ok(Value::Decimal(-self.decimal(operand)?)),
            ("~", Value::Integer(number)) => Ok(Value::Integer(!number)),
            ("~", _) => self.text(operand).map(Value::Regex),
            _ => Ok(operand),
        }
    }

    pub(crate) fn binary(&mut self, operator: &str, left: Value<'a>, right: Value<'a>, dialect: Dialect) -> Flow<'a> {
        let verdict = match operator {
            "==" | "===" => self.equal(left, right)?,
            "!=" | "!==" => !self.equal(left, right)?,
            "<" => self.compare(left, right)?.is_lt(),
            ">" => self.compare(left, right)?.is_gt(),
            "<=" => self.compare(left, right)?.is_le(),
            ">=" => self.compare(left, right)?.is_ge(),
            "in" => self.contains(right, left)?,
            "!in" => !self.contains(right, left)?,
            "==~" => self.matches_whole(right, left)?,
            "=~" => return self.matcher(right, left),
            "<=>" => return Ok(Value::Integer(self.compare(left, right)? as i64)),
            ".." | "..<" => return self.range(left, right, operator == "..", dialect),
            _ => return self.combine(operator, left, right, dialect),
        };
        Ok(Value::Bool(verdict))
    }

    pub(crate) fn range(
        &mut self,
        first: Value<'a>,
        last: Value<'a>,
        is_inclusive: bool,
        dialect: Dialect,
    ) -> Flow<'a> {
        let first = self.integer(first)?;
        let last = self.integer(last)?;
        let is_kept = |number: &i64| is_inclusive || *number != last;
        if first > last && dialect == Dialect::Groovy {
            self.list((last..=first).rev().filter(is_kept).map(Value::Integer))
        } else {
            self.list((first..=last).filter(is_kept).map(Value::Integer))
        }
    }

    fn combine(&mut self, operator: &str, left: Value<'a>, right: Value<'a>, dialect: Dialect) -> Flow<'a> {
        match (operator, left, right) {
            ("<<", Value::List(_) | Value::Map(_) | Value::Node(_) | Value::File(_) | Value::Inert(_), _) => {
                self.call_method(left, &Call::new("leftShift", vec![right], dialect))
            }
            (_, Value::Inert(_), _) => Ok(left),
            ("+" | "-", Value::List(_) | Value::Map(_) | Value::Node(_), _) => {
                let copy = self.copy_of(left)?;
                self.change_by(operator, copy, right).map(|()| copy)
            }
            ("+" | "<<", Value::Text(_), _) | ("+", Value::Null | Value::File(_), Value::Text(_)) => {
                self.join(left, right)
            }
            ("+", Value::Integer(_) | Value::Decimal(_), Value::Text(_)) => self.join(left, right),
            ("-", Value::Text(text), Value::Text(part)) => self.string(text.replacen(part, "", 1)),
            ("*", Value::Text(text), Value::Integer(count)) => self.repeat(text, count),
            ("&" | "|" | "^", Value::Bool(left), Value::Bool(right)) => {
                Ok(Value::Bool(self.whole_arithmetic(operator, left.into(), right.into())? != 0))
            }
            // Groovy divides exactly, and Kotlin rounds towards zero.
            ("/", Value::Integer(dividend), Value::Integer(divisor))
                if dialect == Dialect::Groovy && dividend.checked_rem(divisor).is_some_and(|rest| rest != 0) =>
            {
                Ok(Value::Decimal(dividend as f64 / divisor as f64))
            }
            (_, Value::Integer(left), Value::Integer(right)) => {
                self.whole_arithmetic(operator, left, right).map(Value::Integer)
            }
            (_, Value::Integer(_) | Value::Decimal(_), _) => self.arithmetic(operator, left, right),
            _ => left.known().and(right.known()).and_then(|_| Err(self.no_operator(operator, left))),
        }
    }

    fn no_operator(&mut self, operator: &str, left: Value<'a>) -> Halt<'a> {
        self.unknown(format!("apkiln cannot apply `{operator}` to {}", left.noun()))
    }

    fn join(&mut self, left: Value<'a>, right: Value<'a>) -> Flow<'a> {
        let joined = [self.text(left)?, self.text(right)?].concat();
        self.string(joined)
    }

    pub(crate) fn repeat(&mut self, text: &str, count: i64) -> Flow<'a> {
        let count = usize::try_from(count).unwrap_or(0);
        self.spend(text.len().saturating_mul(count) / 32)?;
        self.string(text.repeat(count))
    }

    pub(crate) fn whole_arithmetic(&mut self, operator: &str, left: i64, right: i64) -> Flow<'a, i64> {
        let exponent = u32::try_from(right).ok();
        let result = match operator {
            "+" => left.checked_add(right),
            "-" => left.checked_sub(right),
            "*" => left.checked_mul(right),
            "/" => left.checked_div(right),
            "%" => left.checked_rem(right),
            "**" => exponent.and_then(|exponent| left.checked_pow(exponent)),
            "<<" => exponent.and_then(|bits| left.checked_shl(bits)),
            ">>" => exponent.and_then(|bits| left.checked_shr(bits)),
            "&" => Some(left & right),
            "|" => Some(left | right),
            _ => Some(left ^ right),
        };
        result.ok_or_else(|| self.failure(format!("`{left} {operator} {right}` has no value")))
    }

    fn arithmetic(&mut self, operator: &str, left: Value<'a>, right: Value<'a>) -> Flow<'a> {
        let first = self.decimal(left)?;
        let second = self.decimal(right)?;
        Ok(Value::Decimal(match operator {
            "+" => first + second,
            "-" => first - second,
            "*" => first * second,
            "/" => first / second,
            "%" => first % second,
            "**" => first.powf(second),
            _ => return Err(self.no_operator(operator, left)),
        }))
    }

    /// A new collection with the same contents, each of which keeps its origin.
    pub(crate) fn copy_of(&mut self, collection: Value<'a>) -> Flow<'a> {
        match collection {
            Value::List(list) => {
                let copy = self.new_list(self.heap[list].is_set);
                self.replace(Value::List(copy), collection).map(|()| Value::List(copy))
            }
            Value::Map(_) => {
                let copy = Value::Map(self.new_map());
                self.replace(copy, collection).map(|()| copy)
            }
            other => self.items(other).and_then(|items| self.list(items)),
        }
    }

    /// Gives a collection the contents of another value.
    pub(crate) fn replace(&mut self, collection: Value<'a>, contents: Value<'a>) -> Flow<'a, ()> {
        match (collection, contents) {
            (Value::List(list), Value::List(other)) => {
                self.spend(self.heap[other].items.len())?;
                self.heap[list].unknown = self.heap[other].unknown;
                *self.change_list(list) = self.heap[other].items.clone();
            }
            (Value::Map(map), Value::Map(other)) => {
                self.spend(self.heap[other].entries.len())?;
                self.heap[map].unknown = self.heap[other].unknown;
                *self.change_map(map) = self.heap[other].entries.clone();
            }
            _ => {
                match collection {
                    Value::List(list) => self.change_list(list).clear(),
                    Value::Map(map) => self.change_map(map).clear(),
                    _ => return Err(self.mismatch("a collection", collection)),
                }
                if !contents.is_null() {
                    self.change_by("+", collection, contents)?;
                }
            }
        }
        Ok(())
    }

    /// Adds to a collection, or takes from it, one value or those of another collection.
    pub(crate) fn change_by(&mut self, operator: &str, collection: Value<'a>, change: Value<'a>) -> Flow<'a, ()> {
        self.changing(collection, |gradle| {
            let change = gradle.force(change)?;
            let is_plural = matches!((collection, change), (_, Value::List(_) | Value::Map(_)));
            let is_entry = matches!((collection, change), (Value::List(_), Value::Map(_)));
            let items = if is_plural && !is_entry { gradle.items(change)? } else { vec![change] };
            items.into_iter().try_for_each(|item| match (operator, collection, item) {
                ("+", Value::List(list), _) => gradle.push(list, item),
                ("+", Value::Map(map), Value::Pair(&(key, value))) => gradle.put(map, key, value),
                ("+", ..) => item.known().and_then(|item| Err(gradle.mismatch("an entry of a map", item))),
                (_, Value::Map(_), Value::Pair(&(key, _))) => gradle.remove(collection, key),
                _ => gradle.remove(collection, item),
            })
        })
    }

    /// Takes every equal item from a list, or a key from a map.
    fn remove(&mut self, collection: Value<'a>, item: Value<'a>) -> Flow<'a, ()> {
        if let Value::Map(map) = collection {
            let key = item.known()?;
            self.change_map(map).retain(|(other, _)| !super::heap::is_same_key(*other, key));
        } else if let Value::List(list) = collection {
            while let Some(index) = self.position(collection, item)? {
                self.change_list(list).remove(index);
            }
        }
        Ok(())
    }

    /// Makes a change to a collection. If that cannot be followed, the collection is unknown from then on.
    pub(crate) fn changing(
        &mut self,
        collection: Value<'a>,
        change: impl FnOnce(&mut Self) -> Flow<'a, ()>,
    ) -> Flow<'a, ()> {
        match (change(self), collection) {
            (Err(Halt::Unknown(unknown)), Value::List(list)) => self.heap[list].unknown = Some(unknown),
            (Err(Halt::Unknown(unknown)), Value::Map(map)) => self.heap[map].unknown = Some(unknown),
            (other, _) => return other,
        }
        Ok(())
    }

    pub(crate) fn index(&mut self, receiver: Value<'a>, index: Value<'a>, dialect: Dialect) -> Flow<'a> {
        match (receiver, index) {
            (Value::Inert(_) | Value::Unknown(_), _) => Ok(receiver),
            (Value::Map(map), _) => Ok(self.entry(map, index).into()),
            (Value::Node(_) | Value::Accessor(_), Value::Text(_) | Value::Unknown(_)) => {
                self.call_method(receiver, &Call::new("getAt", vec![index], dialect))
            }
            (Value::Null, _) => Err(self.failure("null has no items")),
            (_, Value::List(_)) => self.slice(receiver, index),
            _ => {
                let items = self.items(receiver)?;
                let index = self.integer(index)?;
                match items.get(from_either_end(index, items.len())) {
                    Some(item) => Ok(*item),
                    None if dialect == Dialect::Groovy && matches!(receiver, Value::List(_)) => Ok(Value::Null),
                    None => Err(self.failure(format!("there is no item {index} among {}", items.len()))),
                }
            }
        }
    }

    /// Groovy's `text[1..-1]`, of which only the range's ends count.
    fn slice(&mut self, receiver: Value<'a>, range: Value<'a>) -> Flow<'a> {
        let items = self.items(receiver)?;
        let indices: Vec<_> = self.items(range)?.into_iter().map(|index| self.integer(index)).collect::<Flow<_>>()?;
        let is_range = indices.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1);
        let end = |index: Option<&i64>| index.map(|index| from_either_end(*index, items.len()));
        let part = end(indices.first()).zip(end(indices.last())).and_then(|(first, last)| items.get(first..=last));
        let part = part.filter(|_| is_range).ok_or_else(|| self.failure("these indices are out of range"))?;
        let list = self.list(part.iter().copied())?;
        if matches!(receiver, Value::Text(_)) {
            self.texts(list).and_then(|all| self.string(all.concat()))
        } else {
            Ok(list)
        }
    }
}

/// A negative index counts from the end.
fn from_either_end(index: i64, length: usize) -> usize {
    usize::try_from(index).unwrap_or_else(|_| length.checked_add_signed(index as isize).unwrap_or(usize::MAX))
}
