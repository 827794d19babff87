//! Arithmetic in strings, such as `"($i + 0.5) / $size"`.

const DEEPEST: u32 = 64;

pub(super) type Lookup<'a> = &'a dyn Fn(&str) -> Result<f64, String>;

/// Evaluates `+ - * / % ^`, parentheses, `$variables` and a few functions.
pub(super) fn evaluate(text: &str, variable: Lookup<'_>) -> Result<f64, String> {
    let mut parser = Parser { rest: text, variable, depth: 0 };
    let value = parser.binary(0)?;
    if parser.rest.trim().is_empty() { Ok(value) } else { Err(parser.unexpected()) }
}

/// A number from 0 up to 1 that depends only on its arguments (SplitMix64's mixing).
pub(super) fn random(seed: f64, index: f64) -> f64 {
    let mut bits =
        (seed as i64 as u64).wrapping_mul(0x1_0000_0001).wrapping_add(index as i64 as u64);
    bits = bits.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((bits ^ bits >> 31) >> 48) as f64 / 65536.0
}

struct Parser<'a> {
    rest: &'a str,
    variable: Lookup<'a>,
    depth: u32,
}

impl<'a> Parser<'a> {
    /// An expression whose operators all bind at least as tightly as `least`.
    fn binary(&mut self, least: u8) -> Result<f64, String> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err("the expression is nested too deeply".to_owned());
        }
        let mut left = if self.eat('-') { -self.binary(2)? } else { self.atom()? };
        loop {
            let operators = [('+', 0), ('-', 0), ('*', 1), ('/', 1), ('%', 1), ('^', 2)];
            let next =
                operators.into_iter().find(|&(sign, binding)| binding >= least && self.eat(sign));
            let Some((sign, binding)) = next else { break };
            let right = self.binary((binding + 1).min(2))?;
            left = match sign {
                '+' => left + right,
                '-' => left - right,
                '*' => left * right,
                '/' => left / right,
                '%' => left.rem_euclid(right),
                _ => left.powf(right),
            };
        }
        self.depth -= 1;
        Ok(left)
    }

    fn atom(&mut self) -> Result<f64, String> {
        if self.eat('$') {
            return (self.variable)(self.word());
        }
        if self.eat('(') {
            let value = self.binary(0)?;
            return if self.eat(')') { Ok(value) } else { Err(self.unexpected()) };
        }
        let word = self.word();
        if word.is_empty() {
            return Err(self.unexpected());
        }
        if !self.eat('(') {
            return word
                .parse()
                .map_err(|_| format!("`{word}` is not a number; a variable is written `${word}`"));
        }
        let mut arguments = vec![self.binary(0)?];
        while self.eat(',') {
            arguments.push(self.binary(0)?);
        }
        if !self.eat(')') {
            return Err(self.unexpected());
        }
        match (word, &arguments[..]) {
            ("floor", [value]) => Ok(value.floor()),
            ("min", [a, b]) => Ok(a.min(*b)),
            ("max", [a, b]) => Ok(a.max(*b)),
            ("random", [seed, index]) => Ok(random(*seed, *index)),
            _ => Err("the functions are floor(x), min(a, b), max(a, b) and random(seed, index)"
                .to_owned()),
        }
    }

    fn eat(&mut self, sign: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let end = self.rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '.');
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        word
    }

    fn unexpected(&self) -> String {
        match self.rest.trim_start().chars().next() {
            Some(found) => {
                format!("unexpected `{found}` where a number or an expression is needed")
            }
            None => "the expression ends too early".to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn operators_bind_as_in_arithmetic() {
        for (text, value) in [
            ("1 + 2 * 3", 7.0),
            ("8 / 4 / 2", 1.0),
            ("5 - 2 - 1", 2.0),
            ("-2^2", -4.0),
            ("2^-$x * 3", 0.75),
            ("2^3^2", 512.0),
            ("-1 % 4", 3.0),
            ("floor(max(1.5, $x) * 1.75)", 3.0),
        ] {
            assert_eq!(super::evaluate(text, &|_| Ok(2.0)), Ok(value), "{text}");
        }
    }
}
