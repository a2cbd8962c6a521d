//! A curve or a gradient, which is written as `[value, ...]` or as `[[time, value], ...]`.

use lutin::Value;

use super::color::Color;

/// Its keys stay in order of time, and there is always at least one.
#[derive(Clone)]
pub struct Curve {
    keys: Vec<(f64, Value)>,
    /// Whether the file gives the times. Otherwise the keys are evenly spaced.
    is_timed: bool,
}

impl Curve {
    pub fn read(value: &Value) -> Option<Self> {
        let Value::List(items) = value else { return None };
        let timed = |item: &Value| match item {
            Value::List(pair) if pair.len() == 2 => Some((pair[0].as_f64()?, pair[1].clone())),
            _ => None,
        };
        let keys: Option<Vec<_>> = items.iter().map(timed).collect();
        let even = || items.iter().enumerate().map(|(i, item)| (even_time(i, items.len()), item.clone())).collect();
        (!items.is_empty()).then(|| Self { is_timed: keys.is_some(), keys: keys.unwrap_or_else(even) })
    }

    /// Times are written if they were before, or if the keys are no longer evenly spaced.
    pub fn written(&self) -> Value {
        let is_even = self.keys.iter().enumerate().all(|(i, (time, _))| *time == even_time(i, self.keys.len()));
        let key = |(time, value): &(f64, Value)| match self.is_timed || !is_even {
            true => Value::List(vec![(*time).into(), value.clone()]),
            false => value.clone(),
        };
        Value::List(self.keys.iter().map(key).collect())
    }

    pub fn keys(&self) -> &[(f64, Value)] {
        &self.keys
    }

    pub fn value_mut(&mut self, index: usize) -> &mut Value {
        &mut self.keys[index].1
    }

    /// Moves a key in time, as far as its neighbours allow.
    pub fn move_key(&mut self, index: usize, time: f64) {
        let earliest = index.checked_sub(1).map_or(0.0, |before| self.keys[before].0);
        let latest = self.keys.get(index + 1).map_or(1.0, |after| after.0);
        self.keys[index].0 = thousandths(time).max(earliest).min(latest);
    }

    /// Adds a key that leaves the curve's shape as it is, and returns its index.
    pub fn add_key(&mut self, time: f64) -> usize {
        let time = thousandths(time.clamp(0.0, 1.0));
        let (from, to, share) = self.around(time);
        let value = match from.as_f64().zip(to.as_f64()) {
            Some((from, to)) => thousandths(from + (to - from) * share).into(),
            None => self.color_at(time).written_like(from),
        };
        let index = self.keys.partition_point(|key| key.0 <= time);
        self.keys.insert(index, (time, value));
        index
    }

    /// The last key stays.
    pub fn remove_key(&mut self, index: usize) {
        if self.keys.len() > 1 {
            self.keys.remove(index);
        }
    }

    pub fn color_at(&self, time: f64) -> Color {
        let (from, to, share) = self.around(time);
        Color(Color::read(from).0.lerp(Color::read(to).0, share as f32))
    }

    /// The values on either side of a time, and how far it is from the first to the second.
    fn around(&self, time: f64) -> (&Value, &Value, f64) {
        let after = self.keys.partition_point(|key| key.0 <= time);
        let (from, to) = (&self.keys[after.saturating_sub(1)], &self.keys[after.min(self.keys.len() - 1)]);
        (&from.1, &to.1, if to.0 > from.0 { (time - from.0) / (to.0 - from.0) } else { 0.0 })
    }
}

fn even_time(index: usize, count: usize) -> f64 {
    thousandths(index as f64 / (count.max(2) - 1) as f64)
}

fn thousandths(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0
}
