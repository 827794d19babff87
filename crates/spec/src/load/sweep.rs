//! Sweeps: one case for every combination of the parameters' values.

use std::collections::HashSet;

use toml::de::DeValue;

use super::node::{Binding, Node, Problem, Value, Variables};
use super::{MOST_CASES, id_part};

/// A label for the case's id, and the variables that go with it.
type Choice<'a> = (String, Variables<'a>);

/// Every combination, with the last parameter changing fastest. Without a sweep, one empty one.
pub(super) fn expand(sweep: Option<Node<'_>>) -> Result<Vec<Choice<'_>>, Problem> {
    let mut combinations = vec![Choice::default()];
    let Some(sweep) = sweep else { return Ok(combinations) };
    for (name, value) in sweep.entries()?.iter() {
        let (name, node) = (name.get_ref().as_ref(), Node::new(value, sweep.variables));
        let choices = if node.is_list() { listed(name, node)? } else { ranged(name, node)? };
        let mut labels = HashSet::new();
        if let Some((label, _)) = choices.iter().find(|(label, _)| !labels.insert(label)) {
            return Err(node.problem(format!("the sweep has the value `{label}` twice")));
        }
        match combinations.len() * choices.len() {
            0 => return Err(node.problem(format!("the sweep gives `{name}` no value"))),
            count if count > MOST_CASES => return Err(too_many(node)),
            _ => {}
        }
        let extend = |label: &str, part: &str| {
            let comma = if label.is_empty() { "" } else { "," };
            format!("{label}{comma}{}={part}", id_part(name))
        };
        let pairs =
            combinations.iter().flat_map(|earlier| choices.iter().map(move |next| (earlier, next)));
        combinations = pairs
            .map(|(earlier, next)| {
                (extend(&earlier.0, &next.0), Variables([&earlier.1.0[..], &next.1.0].concat()))
            })
            .collect();
    }
    Ok(combinations)
}

fn too_many(node: Node<'_>) -> Problem {
    node.problem(format!("the sweep makes more than the limit of {MOST_CASES} cases"))
}

/// A list of values. A table in it is a named variant that sets several variables at once.
fn listed<'a>(name: &'a str, node: Node<'a>) -> Result<Vec<Choice<'a>>, Problem> {
    let choice = |item: Node<'a>| {
        let Some(entries) = item.value.get_ref().as_table() else {
            return Ok((label(item.value), Variables(vec![(name, Binding::Value(item.value))])));
        };
        let title = entries.get("name").ok_or_else(|| item.problem("a variant needs a `name`"))?;
        let bindings =
            entries.iter().map(|(key, value)| (key.get_ref().as_ref(), Binding::Value(value)));
        Ok((label(title), Variables(bindings.collect())))
    };
    node.list()?.into_iter().map(choice).collect()
}

/// `{ from, to, step }`, with both ends included.
fn ranged<'a>(name: &'a str, node: Node<'a>) -> Result<Vec<Choice<'a>>, Problem> {
    if !node.value.get_ref().is_table() {
        return Err(node.problem("a sweep's parameter is a list, or { from, to, step }"));
    }
    let range = node.table(&["from", "to", "step"])?;
    let (from, to) = (range.required("from")?.number()?, range.required("to")?.number()?);
    let step = range.read("step", Node::number)?.unwrap_or(1.0);
    if step <= 0.0 {
        return Err(range.required("step")?.problem("`step` must be above zero"));
    }
    let count = ((to - from) / step + 1e-9).floor() + 1.0;
    if count > MOST_CASES as f64 {
        return Err(too_many(node));
    }
    let choice = |index: usize| {
        // Rounded, so that three steps of 0.1 are called 0.3.
        let value = ((from + step * index as f64) * 1e12).round() / 1e12 + 0.0;
        (value.to_string(), Variables(vec![(name, Binding::Number(value))]))
    };
    Ok((0..count as usize).map(choice).collect())
}

fn label(value: Value<'_>) -> String {
    match value.get_ref() {
        DeValue::String(text) => id_part(text),
        DeValue::Integer(integer) => integer.to_string(),
        DeValue::Float(float) => {
            float.as_str().parse::<f64>().map_or_else(|_| float.to_string(), |n| n.to_string())
        }
        DeValue::Boolean(flag) => flag.to_string(),
        DeValue::Array(items) => items.iter().map(label).collect::<Vec<_>>().join("x"),
        other => other.type_str().to_owned(),
    }
}
