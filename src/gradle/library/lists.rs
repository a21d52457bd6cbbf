//! The methods of lists and sets.

use crate::gradle::eval::{Call, Evaluator, Flow, Halt, ListId, Value, or_else};
use crate::gradle::names::is_among;
use crate::gradle::syntax::Dialect;

impl<'a> Evaluator<'a> {
    pub(super) fn call_on_list(&mut self, list: ListId, call: &Call<'a>) -> Flow<'a> {
        if call.is_property && !is_among(call.name, "size empty first last indices lastIndex files singleFile") {
            return Err(Halt::Missing);
        }
        or_else(self.change_list_by(list, call), || match self.items(Value::List(list)) {
            Err(Halt::Unknown(unknown)) => self.call_method(Value::Unknown(unknown), call),
            items if call.closure().is_some() => self.visit(Value::List(list), &items?, call),
            items => self.ask_of_items(Value::List(list), items?, call),
        })
    }

    fn change_list_by(&mut self, list: ListId, call: &Call<'a>) -> Flow<'a> {
        let receiver = Value::List(list);
        let is_indexed = matches!(call.get(0), Value::Integer(_));
        self.changing(receiver, |gradle| match (call.name, &call.arguments[..]) {
            ("add" | "leftShift" | "append", [item]) => gradle.push(list, *item),
            ("addAll" | "plusAssign" | "from", all) if !is_indexed => {
                all.iter().try_for_each(|items| gradle.change_by("+", receiver, *items))
            }
            ("removeAll" | "removeIf" | "retainAll", [test @ Value::Closure(_)]) => {
                let keep = if call.name == "retainAll" { "filter" } else { "filterNot" };
                let kept = gradle.call_method(receiver, &Call::new(keep, vec![*test], call.dialect))?;
                gradle.replace(receiver, kept)
            }
            ("remove" | "removeAll" | "minusAssign", [items]) if !is_indexed => gradle.change_by("-", receiver, *items),
            ("clear" | "empty", []) if !call.is_property => gradle.replace(receiver, Value::Null),
            ("add" | "set" | "putAt", [index, item]) => {
                let length = gradle.heap[list].items.len();
                let index = usize::try_from(gradle.integer(*index)?).ok().filter(|index| *index <= length);
                let index = index.ok_or_else(|| gradle.failure("this index is out of range"))?;
                let replaced = index..length.min(index + usize::from(call.name != "add"));
                let placed = (*item, gradle.statement);
                gradle.change_list(list).splice(replaced, [placed]);
                Ok(())
            }
            ("sort", key) if key.len() < 2 => {
                let sorted = gradle.call_method(receiver, &Call { name: "sortedBy", ..call.clone() })?;
                gradle.replace(receiver, sorted)
            }
            ("unique", []) => {
                let distinct = gradle.call_method(receiver, &Call { name: "distinct", ..call.clone() })?;
                gradle.replace(receiver, distinct)
            }
            _ => Err(Halt::Missing),
        })?;
        Ok(receiver)
    }

    /// The methods that take no closure and change nothing.
    pub(crate) fn ask_of_items(&mut self, receiver: Value<'a>, mut items: Vec<Value<'a>>, call: &Call<'a>) -> Flow<'a> {
        let first = call.get(0);
        match call.name {
            "size" | "length" => Ok(items.len().into()),
            "count" if call.arguments.is_empty() => Ok(items.len().into()),
            "lastIndex" => Ok(Value::Integer(items.len() as i64 - 1)),
            "indices" => self.list(0..items.len()),
            "isEmpty" | "empty" | "isNullOrEmpty" | "none" => Ok(items.is_empty().into()),
            "isNotEmpty" => Ok((!items.is_empty()).into()),
            "contains" => self.contains(receiver, first).map(Value::Bool),
            "indexOf" => Ok(self.position(receiver, first)?.map_or(Value::Integer(-1), Value::from)),
            "get" | "getAt" | "elementAt" if !first.is_null() => self.index(receiver, first, call.dialect),
            "getOrNull" if !first.is_null() => {
                Ok(usize::try_from(self.integer(first)?).ok().and_then(|index| items.get(index).copied()).into())
            }
            "firstOrNull" => Ok(items.first().copied().into()),
            "lastOrNull" => Ok(items.pop().into()),
            "first" | "head" | "single" | "singleFile" | "last" => {
                let item = if call.name == "last" { items.last() } else { items.first() };
                item.copied().ok_or_else(|| self.failure("this list is empty"))
            }
            "join" | "joinToString" => self.join_items(items, call),
            "toSet" | "toMutableSet" | "toHashSet" => self.collection(true, items),
            "distinct" | "toUnique" => {
                self.collection(true, items).and_then(|set| self.items(set)).and_then(|it| self.list(it))
            }
            "toList" | "toMutableList" | "toTypedArray" | "toArray" | "asList" | "asSequence" | "asImmutable"
            | "clone" | "files" | "stream" | "parallelStream" | "toCharArray" => self.list(items),
            "filterNotNull" => self.list(items.into_iter().filter(|item| !item.is_null())),
            "reverse" if call.dialect == Dialect::Kotlin => Err(Halt::Missing),
            "reverse" | "reversed" | "asReversed" => self.list(items.into_iter().rev()),
            "flatten" => self.flat_list(&items),
            "withIndex" if call.dialect == Dialect::Kotlin => {
                self.list(Vec::from_iter(items.into_iter().enumerate().map(|(index, item)| self.pair(index, item))))
            }
            "zip" => {
                let pairs = items.into_iter().zip(self.items(first)?).map(|(one, other)| self.pair(one, other));
                self.list(Vec::from_iter(pairs))
            }
            "filterIsInstance" if let Some(class) = call.class() => {
                let mut kept = Vec::new();
                for item in items {
                    kept.extend(self.is_instance(item, class)?.then_some(item));
                }
                self.list(kept)
            }
            "toMap" | "collectEntries" => self.map_of(items),
            "sorted" | "sortedBy" | "toSorted" => self.sorted(items.clone(), &items).and_then(|it| self.list(it)),
            "max" | "maxOrNull" => Ok(self.sorted(items.clone(), &items)?.pop().into()),
            "min" | "minOrNull" => Ok(self.sorted(items.clone(), &items)?.first().copied().into()),
            "sum" => {
                items.into_iter().try_fold(Value::Integer(0), |sum, item| self.binary("+", sum, item, call.dialect))
            }
            "take" | "drop" | "takeLast" | "takeRight" | "dropLast" | "dropRight" => {
                let count = usize::try_from(self.integer(first)?).unwrap_or(0).min(items.len());
                let is_from_end = !matches!(call.name, "take" | "drop");
                let (front, back) = items.split_at(if is_from_end { items.len() - count } else { count });
                self.list(if call.name.starts_with("take") == is_from_end { back } else { front }.iter().copied())
            }
            "collect" if let Value::Pair(&(Value::Text(name), argument)) = first => {
                self.ask_of_items(receiver, items, &Call::new(name, vec![argument], call.dialect))
            }
            // The first item of a walk is the folder at which it starts.
            "maxDepth" => {
                let depth = |file: &Value| if let Value::File(path) = file { path.iter().count() as i64 } else { 0 };
                let deepest = items.first().map_or(0, depth).saturating_add(self.integer(first)?);
                self.list(items.into_iter().filter(|file| depth(file) <= deepest))
            }
            "execute" => self.execute(receiver, call.get(1)),
            _ => Err(Halt::Missing),
        }
    }

    fn join_items(&mut self, items: Vec<Value<'a>>, call: &Call<'a>) -> Flow<'a> {
        let [separator, prefix, postfix] =
            [(0, "separator"), (1, "prefix"), (2, "postfix")].map(|(at, name)| self.argument(call, at, name));
        let separator = self.text(separator.or(Value::Text(if call.name == "join" { "" } else { ", " })))?;
        self.spend(items.len().saturating_mul(separator.len()) / 32)?;
        let joined = self.list(items).and_then(|items| self.texts(items))?.join(separator);
        let whole =
            [self.optional_text(prefix)?.unwrap_or(""), &joined, self.optional_text(postfix)?.unwrap_or("")].concat();
        self.string(whole)
    }

    /// A map from pairs, from lists of two, or from other maps.
    pub(super) fn map_of(&mut self, entries: Vec<Value<'a>>) -> Flow<'a> {
        let map = Value::Map(self.new_map());
        for entry in entries {
            let entry = match entry {
                Value::List(_) => self.items(entry).map(|it| self.pair(it.first().copied(), it.get(1).copied()))?,
                other => other,
            };
            self.change_by("+", map, entry)?;
        }
        Ok(map)
    }

    fn sorted(&mut self, items: Vec<Value<'a>>, keys: &[Value<'a>]) -> Flow<'a, Vec<Value<'a>>> {
        // Comparing can fail, so the standard sort cannot be used.
        let mut order: Vec<usize> = Vec::new();
        for (index, key) in keys.iter().enumerate() {
            self.spend(8 + order.len() / 64)?;
            let mut bounds = 0..order.len();
            while !bounds.is_empty() {
                let middle = bounds.start.midpoint(bounds.end);
                let is_before = self.compare(*key, keys[order[middle]])?.is_lt();
                bounds = if is_before { bounds.start..middle } else { middle + 1..bounds.end };
            }
            order.insert(bounds.start, index);
        }
        Ok(order.into_iter().map(|index| items[index]).collect())
    }

    /// The methods that run a closure on each item.
    pub(crate) fn visit(&mut self, receiver: Value<'a>, items: &[Value<'a>], call: &Call<'a>) -> Flow<'a> {
        let action: Value = call.closure().into();
        match call.name {
            "each" | "forEach" | "onEach" | "eachWithIndex" | "forEachIndexed" => {
                for (index, item) in items.iter().enumerate() {
                    self.invoke_for_effect(action, &indexed(call.name, index, *item))?;
                }
                Ok(receiver)
            }
            "inject" | "fold" | "reduce" => {
                let mut all = call.values().iter().chain(items).copied();
                let first = all.next().into();
                all.try_fold(first, |result, item| self.invoke(action, &[result, item]))
            }
            "ifEmpty" => {
                if items.is_empty() {
                    self.invoke(action, &[])
                } else {
                    Ok(receiver)
                }
            }
            "getOrElse" => match usize::try_from(self.integer(call.get(0))?).ok().and_then(|index| items.get(index)) {
                Some(item) => Ok(*item),
                None => self.invoke(action, &[call.get(0)]),
            },
            _ => or_else(self.transform(items, call), || self.select(items, call)),
        }
    }

    fn transform(&mut self, items: &[Value<'a>], call: &Call<'a>) -> Flow<'a> {
        const NAMES: &str = "map collect mapIndexed mapNotNull findResults flatMap collectMany associate \
            collectEntries associateBy associateWith joinToString sum sumOf maxOf minOf sortedBy toSorted \
            sortedByDescending firstNotNullOfOrNull findResult";
        let compares = matches!(call.closure(), Some(Value::Closure(it)) if it.function.parameters.len() > 1);
        if !is_among(call.name, NAMES) || compares && call.name.to_lowercase().contains("sorted") {
            return Err(Halt::Missing);
        }
        let each =
            |(index, item): (usize, &Value<'a>)| self.invoke(call.closure().into(), &indexed(call.name, index, *item));
        let results: Vec<_> = items.iter().enumerate().map(each).collect::<Flow<_>>()?;
        let present = results.iter().copied().filter(|result| !result.is_null());
        match call.name {
            "mapNotNull" | "findResults" => {
                present.map(Value::known).collect::<Flow<Vec<_>>>().and_then(|it| self.list(it))
            }
            "firstNotNullOfOrNull" | "findResult" => Ok(present.into_iter().next().into()),
            "flatMap" | "collectMany" => {
                let all = self.list([Value::Null; 0])?;
                results.into_iter().try_for_each(|result| self.change_by("+", all, result)).map(|()| all)
            }
            "associate" | "collectEntries" => self.map_of(results),
            "associateBy" => self.map(results.into_iter().zip(items.iter().copied())),
            "associateWith" => self.map(items.iter().copied().zip(results)),
            "joinToString" => self.join_items(results, call),
            "sum" | "sumOf" | "maxOf" | "minOf" => {
                self.ask_of_items(Value::Null, results, &Call::new(&call.name[..3], Vec::new(), call.dialect))
            }
            "sortedBy" | "toSorted" => self.sorted(items.to_vec(), &results).and_then(|it| self.list(it)),
            "sortedByDescending" => {
                self.sorted(items.to_vec(), &results).and_then(|it| self.list(it.into_iter().rev()))
            }
            _ => self.list(results),
        }
    }

    /// The methods whose closure is a test.
    fn select(&mut self, items: &[Value<'a>], call: &Call<'a>) -> Flow<'a> {
        let ends_at = match call.name {
            "find" | "firstOrNull" | "first" | "any" | "none" | "indexOfFirst" | "findIndexOf" => Some(true),
            "all" | "every" | "takeWhile" | "dropWhile" => Some(false),
            "filter" | "findAll" | "grep" | "filterNot" | "count" | "last" | "lastOrNull" | "single" => None,
            _ => return Err(Halt::Missing),
        };
        let mut kept = Vec::new();
        let mut end = None;
        for (index, item) in items.iter().enumerate() {
            let holds = self.invoke(call.closure().into(), &[*item]).and_then(|verdict| self.truth(verdict))?;
            if Some(holds) == ends_at {
                end = Some(index);
                break;
            }
            kept.extend((holds != (call.name == "filterNot")).then_some(*item));
        }
        match call.name {
            "any" => Ok(end.is_some().into()),
            "none" | "all" | "every" => Ok(end.is_none().into()),
            "find" | "firstOrNull" => Ok(end.map(|index| items[index]).into()),
            "first" => end.map(|index| items[index]).ok_or_else(|| self.failure("no item is as wanted")),
            "indexOfFirst" | "findIndexOf" => Ok(end.map_or(Value::Integer(-1), Value::from)),
            "dropWhile" => self.list(items[kept.len()..].iter().copied()),
            "count" => Ok(kept.len().into()),
            "lastOrNull" => Ok(kept.pop().into()),
            "last" | "single" => kept.pop().ok_or_else(|| self.failure("no item is as wanted")),
            _ => self.list(kept),
        }
    }
}

/// Groovy gives the index after the item, and Kotlin before it.
fn indexed<'a>(method: &str, index: usize, item: Value<'a>) -> Vec<Value<'a>> {
    match method {
        "eachWithIndex" => vec![item, index.into()],
        "forEachIndexed" | "mapIndexed" => vec![index.into(), item],
        _ => vec![item],
    }
}
